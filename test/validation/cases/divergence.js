import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { peak, range, vec } from "../../support/scenes/measures.js";
import { createPlainScene, createVolumeAsync, velocitiesAtAsync } from "../../support/scenes/world.js";

const CELL = 0.1;
const AXES = ["x", "y", "z"];
const unit = (axis) => Vector3.FromArray(AXES.map((_, index) => Number(index === axis)));

/** The low and the high face of an axis. */
const facePairs = {
  wall: (axis) => ["wall", { type: "wall", velocity: unit(axis === 0 ? 1 : 0) }],
  slip: () => ["slip", "slip"],
  periodic: () => ["periodic", "periodic"],
  forward: (axis) => [{ type: "inflow", velocity: unit(axis) }, "outflow"],
  backward: (axis) => ["outflow", { type: "inflow", velocity: unit(axis).scale(-0.5) }],
  open: () => ["wall", "outflow"],
};
const kinds = Object.keys(facePairs);

/** Full of sources and sinks, from a few cells long to the length of the longest box. */
const compressibleField = ({ x, y, z }) =>
  vec(
    Math.sin(7 * x + 3 * y) + Math.sin(0.06 * x + 1),
    Math.cos(9 * y - 4 * z) + Math.sin(0.06 * y + 2),
    Math.sin(8 * z + 5 * x) + Math.sin(0.06 * z + 3),
  );

/** The divergence at the centre, times the cell size, from samples rather than the solver's own account. */
async function sampledDivergenceAsync(volume, dimensions) {
  const cell = volume.cellSize.asArray();
  const points = range(dimensions).flatMap((axis) =>
    [0.5, -0.5].map((side) => unit(axis).scale(side * cell[axis])),
  );
  const samples = await velocitiesAtAsync(volume, points);
  const gradient = (axis) => samples[2 * axis].subtract(samples[2 * axis + 1]).dot(unit(axis)) / cell[axis];
  return CELL * range(dimensions).reduce((sum, axis) => sum + gradient(axis), 0);
}

async function measureAsync(context, mix, cells) {
  const faces = mix.flatMap((kind, axis) => {
    const [low, high] = facePairs[kind](axis);
    return [
      [`${AXES[axis]}Min`, low],
      [`${AXES[axis]}Max`, high],
    ];
  });
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    size: Vector3.FromArray(cells).scale(CELL),
    cellSize: CELL,
    dimensions: mix.length,
    fluid: { density: 1, kinematicViscosity: 0.01 },
    boundaries: Object.fromEntries(faces),
    initialVelocity: (position) => compressibleField(position).multiplyByFloats(1, 1, mix.length - 2),
  });
  await volume.system.stepAsync(0.05);
  const { divergence, maxSpeed } = await volume.getDiagnosticsAsync();
  const sampled = (await sampledDivergenceAsync(volume, mix.length)) / maxSpeed;
  scene.dispose();
  const label = `${mix.join(", ")} in ${cells.slice(0, mix.length).join("×")}`;
  return { label, measured: peak([divergence, sampled]), atMost: 5e-6 };
}

const runAll = (setUps) => async (context) => {
  const rows = [];
  for (const [mix, cells] of setUps) rows.push(await measureAsync(context, mix, cells));
  return rows;
};

const planarMixes = kinds.flatMap((x) => kinds.map((y) => [x, y]));
const spatialMixes = planarMixes.flatMap((mix) => kinds.map((z) => [...mix, z]));
const sampleMixes = [
  ["forward", "wall", "periodic"],
  ["periodic", "backward", "slip"],
  ["wall", "periodic", "forward"],
  ["wall", "wall", "wall"],
  ["periodic", "periodic", "periodic"],
];
const everyPairing = (sizes) => sizes.flatMap((cells) => sampleMixes.map((mix) => [mix, cells]));

export default [
  {
    name: "divergenceQuick",
    title: "a step leaves no divergence",
    kind: "exact",
    quick: true,
    run: runAll([
      [sampleMixes[0], [512, 16, 16]],
      [sampleMixes[1], [13.3, 21.4, 9.6]],
      [sampleMixes[2], [12, 10, 14]],
      [planarMixes[3], [37, 23, 1]],
    ]),
  },
  {
    name: "divergenceMixes2D",
    title: "a step leaves no divergence for any mix of boundaries in 2D",
    kind: "exact",
    run: runAll(planarMixes.map((mix) => [mix, [20, 14, 1]])),
  },
  {
    name: "divergenceMixes3D",
    title: "a step leaves no divergence for any mix of boundaries in 3D",
    kind: "exact",
    run: runAll(spatialMixes.map((mix) => [mix, [12, 10, 14]])),
  },
  {
    name: "divergenceSizes",
    title: "a step leaves no divergence in boxes of awkward sizes",
    kind: "exact",
    run: runAll(
      everyPairing([
        [13.3, 21.4, 9.6],
        [37, 11, 53],
        [5, 49, 27],
      ]),
    ),
  },
  {
    name: "divergenceLong",
    title: "a step leaves no divergence in long thin boxes",
    kind: "exact",
    run: runAll(
      everyPairing([
        [512, 16, 16],
        [16, 512, 16],
        [16, 16, 512],
      ]),
    ),
  },
];
