import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { mean, vec } from "../../support/scenes/measures.js";
import { createSheet, imposeFlow, verticesOf } from "../../support/scenes/surfaces.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

const { exp, log2 } = Math;

/** Exact flows over the wall y = 0, with unit density, viscosity and speed. `traction` is the viscous one. */
const flows = {
  cornerFlow: {
    title: "a corner flow",
    velocity: ({ x, y }) => vec(exp(-y) - 1, exp(-x) - 1, 0),
    pressure: ({ x, y }) => -exp(-x - y),
    traction: ({ x }) => vec(-1 - exp(-x), 0, 0),
  },
  stretchingPlate: {
    title: "the flow over a stretching plate",
    velocity: ({ x, y }) => vec(x * exp(-y), exp(-y) - 1, 0),
    pressure: ({ y }) => -exp(-2 * y) / 2,
    traction: ({ x }) => vec(-x, -2, 0),
  },
};

/** The wall crosses the grid at a slant, so that its probes end at every place within a cell. */
const SLANT = Quaternion.RotationAxis(vec(0, 0, 1), 0.4);
/** The grid covers a patch of the wall round this point, so that a fine one costs no more than a coarse one. */
const MIDDLE = vec(0.5, 0, 0);
const PATCH_CELLS = 16;
const toWall = (vector) => vector.applyRotationQuaternion(SLANT.conjugate());
const placeOnWall = (position) => toWall(position).add(MIDDLE);

/**
 * A flow less its linear part about the middle. The series of order 2+ shows its rate only on cells so small
 * that, in single precision, rounding the whole flow would hide it. The lower orders test the linear part.
 */
function curvedPartOf({ velocity, pressure, traction }) {
  const STEP = 1e-5;
  const fields = (at) => vec(velocity(at).x, velocity(at).y, pressure(at));
  const slope = (step) =>
    fields(MIDDLE.add(step))
      .subtract(fields(MIDDLE.subtract(step)))
      .scale(0.5 / STEP);
  const [alongX, alongY] = [slope(vec(STEP, 0, 0)), slope(vec(0, STEP, 0))];
  const rest = (at) =>
    fields(at)
      .subtract(fields(MIDDLE))
      .subtract(alongX.scale(at.x - MIDDLE.x))
      .subtract(alongY.scale(at.y));
  return {
    velocity: (at) => rest(at).multiplyByFloats(1, 1, 0),
    pressure: (at) => rest(at).z,
    traction: (at) => traction(at).subtract(traction(MIDDLE)),
  };
}

/** The mean errors at the wall's vertices, with cells of 1/`cells` m. */
async function errorsAsync(context, flow, cells, method) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    size: vec(2, 2, 2).scale(PATCH_CELLS / cells),
    cellSize: 1 / cells,
    dimensions: 2,
    fluid: { density: 1, kinematicViscosity: 1 },
  });
  const mesh = createSheet(scene, PATCH_CELLS / cells, { subdivisionsX: 37 });
  mesh.rotationQuaternion = SLANT.clone();
  const body = volume.addBody(mesh);
  await volume.system.stepAsync(1e-9);
  const gauge = imposeFlow(
    volume,
    (position) => flow.velocity(placeOnWall(position)).applyRotationQuaternion(SLANT),
    (position) => flow.pressure(placeOnWall(position)),
  );
  const vertices = verticesOf(mesh, await body.getSurfaceLoadsAsync(method));
  const meanOf = (error) => mean(vertices.map((vertex) => error(vertex, placeOnWall(vertex.position))));
  return {
    pressure: meanOf(({ pressure }, at) => Math.abs(pressure + gauge - flow.pressure(at))),
    shear: meanOf(({ shear }, at) => Vector3.Distance(toWall(shear), flow.traction(at))),
  };
}

async function rowsAsync(context, flow, probe, order) {
  const [tested, cells] = order === "2+" ? [curvedPartOf(flow), 1024] : [flow, 32];
  const method = { order, probe, wallConditions: false };
  const coarse = await errorsAsync(context, tested, cells, method);
  const fine = await errorsAsync(context, tested, 2 * cells, method);
  const plain = order === "2+" && (await errorsAsync(context, tested, 2 * cells, { ...method, order: 2 }));
  return ["pressure", "shear"].flatMap((stress) => {
    const label = `${stress}, ${probe}, order ${order}`;
    const rate = {
      label: `${label}: rate from ${cells} to ${2 * cells} cells`,
      measured: log2(coarse[stress] / fine[stress]),
      reference: parseInt(order),
      tolerance: 0.1,
    };
    const hasExtraTerm = plain && (stress === "pressure" || probe === "centered");
    const gain = { label: `${label}: error over that of order 2`, measured: fine[stress] / plain[stress] };
    return hasExtraTerm ? [rate, { ...gain, atMost: 0.5 }] : [rate];
  });
}

export default Object.entries(flows).map(([name, flow]) => ({
  name,
  title: `in ${flow.title}, wall stresses converge at the order of their series`,
  kind: "exact",
  source: "Vagnoli et al. 2026",
  quick: true,
  async run(context) {
    const rows = [];
    for (const probe of ["centered", "offCentered"]) {
      for (const order of [1, 2, "2+"]) rows.push(...(await rowsAsync(context, flow, probe, order)));
    }
    return rows;
  },
}));
