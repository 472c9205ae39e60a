import { createSuspensionAsync } from "../../support/scenes/suspension.js";
import { stepAsync } from "../../support/scenes/world.js";

/** Running the detection this many times more makes its cost stand out of the noise. */
const REPEATS = 10;
const ROUNDS = 3;

/** The wall time of one step, in ms. With no rigid body about, finding the contacts again changes nothing. */
async function timeStepAsync(volume, repeats) {
  const { contacts } = volume.contents.soft.structures;
  const { find } = contacts;
  contacts.find = () => {
    for (let count = 0; count <= repeats; count++) find.call(contacts);
  };
  const start = performance.now();
  await stepAsync(volume, 1, 0.05);
  contacts.find = find;
  return performance.now() - start;
}

export default {
  title: "the share of a step that finding the contacts of 100 capsules takes",
  async run(context) {
    const { volume } = await createSuspensionAsync(context, 100);
    await stepAsync(volume, 10, 0.05);
    let [plain, repeated] = [0, 0];
    for (let round = 0; round < ROUNDS; round++) {
      plain += await timeStepAsync(volume, 0);
      repeated += await timeStepAsync(volume, REPEATS);
    }
    return [
      {
        label: "detection over the whole step",
        measured: (repeated - plain) / REPEATS / plain,
        atMost: 0.05,
      },
    ];
  },
};
