import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { near } from "../../support/scenes/findings.js";
import { mean, range, vec } from "../../support/scenes/measures.js";
import { trackAsync } from "../../support/scenes/soft.js";
import { createPlainScene, createVolumeAsync, NEAR_VACUUM, stepAsync } from "../../support/scenes/world.js";

const WIDTH = 0.125;
const PLAIN = { density: 1000, youngModulus: 1e5, thickness: 1e-3 };

/** Strips of 1 m that hang from y = 0.5. */
const plane = (scene) => CreatePlane("plane", { width: WIDTH, height: 1 }, scene);
function ground(scene) {
  const mesh = CreateGround(
    "ground",
    { width: WIDTH, height: 1, subdivisionsX: 2, subdivisionsY: 16 },
    scene,
  );
  mesh.rotation.x = Math.PI / 2;
  return mesh;
}
function mirrored(scene) {
  const mesh = plane(scene);
  mesh.scaling.x = -1;
  return mesh;
}

/** The extension of a bar of 1 m, given its force over its area at rest as a function of the stretch. */
function extensionOf(stressAt, topStress) {
  const extensions = range(200).map((slice) => {
    let [low, high] = [1, 3];
    while (high - low > 1e-9) {
      const middle = (low + high) / 2;
      [low, high] = stressAt(middle) > (topStress * (slice + 0.5)) / 200 ? [low, middle] : [middle, high];
    }
    return low - 1;
  });
  return mean(extensions);
}

const greenOf = (stretch) => (stretch ** 2 - 1) / 2;
const linear = (modulus) => (stretch) => modulus * stretch * greenOf(stretch);
const fung = (modulus, c) => (stretch) =>
  linear(modulus)(stretch) * Math.exp((modulus * greenOf(stretch) ** 2) / c);
const neoHookean = (modulus) => (stretch) => (modulus / 3) * (stretch - stretch ** -2);
const fibers = (direction) => ({ ...PLAIN, poissonRatio: 0, fibers: { direction, modulus: 3e5 } });

/** A name, the mesh, the options, the density and Young's modulus, the law, and the strain at the top if it were linear. */
const STRIPS = [
  ["CreatePlane", plane, PLAIN, 1000, 1e5, linear(1e5), 0.02],
  ["CreateGround", ground, PLAIN, 1000, 1e5, linear(1e5), 0.02],
  ["fibres along it", plane, fibers(vec(0, 1, 0)), 1000, 4e5, linear(4e5), 0.02],
  ["fibres across it", plane, fibers(vec(1, 0, 0)), 1000, 1e5, linear(1e5), 0.02],
  ["a field with no fibres", plane, fibers(() => vec(0, 0, 0)), 1000, 1e5, linear(1e5), 0.02],
  ["Fung", ground, { ...PLAIN, model: "fung", fungModulus: 1e3 }, 1000, 1e5, fung(1e5, 1e3), 0.1],
  ["cloth", plane, { preset: "cloth" }, 600, 2e6, linear(2e6), 0.02],
  ["rubber", ground, { preset: "rubber", elementSize: 1 / 16 }, 1100, 1.5e6, neoHookean(1.5e6), 0.2],
  ["tissue", plane, { preset: "tissue" }, 1060, 3e5, fung(3e5, 1.2e4), 0.3],
];

async function createHallAsync(context, rightHanded) {
  const scene = createPlainScene(context, { rightHanded });
  const fluid = { ...NEAR_VACUUM, density: 1e-6 };
  return { scene, volume: await createVolumeAsync(scene, { size: vec(2, 2, 2), cellSize: 0.25, fluid }) };
}

/** Hangs a strip, with a damping ratio of a half, until it is still. */
async function hangAsync({ scene, volume }, [, create, options, density, modulus, , strain]) {
  const frequency = (Math.PI / 2) * Math.sqrt(modulus / density);
  scene.gravity = vec(0, (-strain * modulus) / density, 0);
  const mesh = create(scene);
  const body = volume.addSoftBody(mesh, {
    elementSize: 1 / 8,
    ...options,
    damping: 1 / frequency,
    pinned: ({ y }) => y > 0.499,
  });
  const endAsync = await trackAsync(body, ({ y }) => y < -0.499);
  await stepAsync(volume, 5, 2.1 / frequency);
  const extension = -0.5 - (await endAsync()).y;
  mesh.dispose();
  return extension;
}

export default [
  {
    name: "softConstants",
    title: "a strip under its own weight stretches as its constants say",
    kind: "exact",
    source: "A bar in simple tension",
    setup: "1 m by 0.125 m, in a near vacuum, with elements of 1/8 m, and of 1/16 m for rubber",
    async run(context) {
      const hall = await createHallAsync(context, false);
      const rows = [];
      for (const strip of STRIPS) {
        const [name, , , , modulus, law, strain] = strip;
        rows.push(
          near(
            `${name}: extension, m`,
            await hangAsync(hall, strip),
            extensionOf(law, strain * modulus),
            0.03,
          ),
        );
      }
      return rows;
    },
  },
  {
    name: "softHandedness",
    title: "a strip stretches alike in a left- and a right-handed scene, and when it is mirrored",
    kind: "regression",
    async run(context) {
      const [left, right] = [await createHallAsync(context, false), await createHallAsync(context, true)];
      const [strip] = STRIPS;
      const reference = await hangAsync(left, strip);
      return [
        near("right-handed: extension, m", await hangAsync(right, strip), reference, 0.001),
        near("mirrored: extension, m", await hangAsync(left, strip.with(1, mirrored)), reference, 0.001),
      ];
    },
  },
];
