import { FluidVolume } from "babylon-immersed-fluid";
import { createBox } from "../../support/scenes/bodies.js";
import { errorOfAsync, vec } from "../../support/scenes/measures.js";
import { createSheet, extentAlong, pointsOfAsync } from "../../support/scenes/soft.js";
import { POND } from "../../support/scenes/softSwimmers.js";
import { collect, createPlainScene, stepAsync } from "../../support/scenes/world.js";

const [X, Y] = [vec(1, 0, 0), vec(0, 1, 0)];
const SOLID = { density: 1000, youngModulus: 2e4, damping: 0.05 };
const SHELL = { ...SOLID, thickness: 0.1, elementSize: 0.1 };
const some = () => 0.1;
const fail = () => {
  throw new Error("no gait");
};

const BAD_SHELL_MUSCLES = [
  [{}, "muscles is an object. Give an array"],
  [[undefined], "muscles.0. is missing. Give an object"],
  [[{}], "does nothing. Give it a contraction or a curvature"],
  [[{ contracton: some }], 'Did you mean "contraction"'],
  [[{ contraction: 0.1 }], "contraction is 0.1. Give a function"],
  [[{ curvature: some }], "toward is missing. Give .*curls to"],
  [[{ curvature: some, toward: X }], "acts on no part.*toward points off"],
  [[{ contraction: some, toward: Y }], "toward has no effect.*Leave it out"],
  [[{ contraction: some, direction: Y }], "acts on no part.*direction runs along"],
  [[{ contraction: some, direction: vec(0, 0, 0) }], "direction is .*along the fibres"],
  [[{ contraction: some, direction: () => vec(NaN, 0, 0) }], "direction is .NaN.*Give"],
  [[{ contraction: some }, { contraction: some, where: () => false }], "muscles.1. acts on no part"],
  [[{ contraction: some, where: true }], "where is true. Give a function"],
  [[{ contraction: some, where: fail }], 'where threw "no gait". Make it'],
];

const BAD_GAITS = [
  ["throws", { contraction: fail }, 'contraction threw "no gait".*slack'],
  ["gives NaN", { contraction: () => NaN }, "contraction gave NaN at .* s. Return a number from -1 to 0.5"],
  ["gives nothing", { contraction: () => undefined }, "contraction gave undefined"],
  ["gives per cent", { contraction: () => 20 }, "contraction gave 20 .*share of its length"],
  [
    "curls too tightly",
    { toward: Y, curvature: () => 1e3 },
    "curvature gave 1000 .*from -15 to 15.*elementSize",
  ],
];

async function openAsync(context) {
  const scene = createPlainScene(context);
  const volume = await FluidVolume.CreateAsync("pond", { ...POND, cellSize: 0.1 }, scene);
  const addStrip = (options) =>
    volume.addSoftBody(
      createSheet(scene, 10, 1, (s, t) => vec(s - 0.5, 0, t - 0.5)),
      { ...SHELL, ...options },
    );
  return { scene, volume, addStrip, errors: collect(volume.system.onErrorObservable) };
}

const lengthAsync = async (body) => extentAlong(await pointsOfAsync(body), X);

async function refusalRowsAsync(context) {
  const { scene, volume, addStrip } = await openAsync(context);
  const solid = (muscle) => () => volume.addSoftSolid(createBox(scene, 0.5), { ...SOLID, muscles: [muscle] });
  const refusals = [
    ...BAD_SHELL_MUSCLES.map(([muscles, cure]) => [() => addStrip({ muscles }), cure]),
    [
      () => addStrip({ bendingModulus: 0, muscles: [{ curvature: some, toward: Y }] }),
      "bendingModulus is 0. Give",
    ],
    [solid({ contraction: some }), "direction is missing. Give"],
    [solid({ curvature: some, toward: Y }), "needs a shell. Bend a solid by"],
  ];
  const rows = [];
  for (const [action, cure] of refusals) {
    const error = await errorOfAsync(action);
    rows.push({
      label: cure,
      measured: `${error?.code}: ${error?.message}`,
      matches: `INVALID_OPTION: Soft .*"\\w+".*${cure}`,
    });
  }
  return rows;
}

async function gaitRowsAsync(context) {
  const { volume, addStrip, errors } = await openAsync(context);
  const rows = [];
  for (const [name, muscle, message] of BAD_GAITS) {
    const body = addStrip({ muscles: [muscle] });
    await stepAsync(volume, 3);
    const reported = errors.splice(0).map(({ code, message }) => `${code}: ${message}`);
    rows.push(
      { label: `${name}: errors`, measured: reported.length, equals: 1 },
      {
        label: `${name}: message`,
        measured: reported.join(),
        matches: `INVALID_OPTION: .*"sheet".*${message}`,
      },
      { label: `${name}: length, m`, measured: await lengthAsync(body), reference: 1, tolerance: 1e-4 },
    );
    body.dispose();
  }
  return rows;
}

/** A controller may switch a muscle between its limits at every step, and may give a bad value on the way. */
async function liveRowsAsync(context) {
  const { volume, addStrip, errors } = await openAsync(context);
  let contraction = 0;
  const body = addStrip({
    model: "fung",
    fungModulus: 2e3,
    muscles: [{ contraction: (at) => contraction + at.setAll(0).x }],
  });
  await stepAsync(volume, 1);
  const countKernels = () => volume.contents.soft.structures.gpu.kernels.length;
  const kernels = countKernels();
  const lengths = [];
  for (contraction of [0.5, -0.3, 0.5, NaN, -0.3, 0.5]) {
    await volume.system.stepAsync(0.05);
    lengths.push(await lengthAsync(body));
  }
  contraction = 0.2;
  await volume.system.stepAsync(3);
  return [
    { label: "longest under the switching, m", measured: Math.max(...lengths), atMost: 2 },
    { label: "errors under the switching", measured: errors.length, equals: 1 },
    {
      label: "length at the last command, m",
      measured: await lengthAsync(body),
      reference: 0.8,
      tolerance: 0.01,
    },
    { label: "kernels added", measured: countKernels() - kernels, equals: 0 },
  ];
}

export default {
  name: "muscleErrors",
  title:
    "a bad muscle is refused, a bad value is reported once and leaves it slack, and a live one follows its variable",
  run: async (context) => [
    ...(await refusalRowsAsync(context)),
    ...(await gaitRowsAsync(context)),
    ...(await liveRowsAsync(context)),
  ],
};
