// Which flow each vertex reads, in flows that are given by formulas.
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { createBox, createSphere } from "../../support/scenes/bodies.js";
import { mean, peak, relativeGap, vec } from "../../support/scenes/measures.js";
import {
  CELL,
  createPost,
  createSheet,
  createSquareAsync,
  imposeFlow,
  verticesOf,
} from "../../support/scenes/surfaces.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

const still = () => Vector3.Zero();

/** Adds the meshes, and sets the pressure. Returns their bodies and the mean pressure. */
async function immerseAsync(volume, meshes, pressureAt, velocityAt = still) {
  const bodies = meshes.map((mesh) => volume.addBody(mesh));
  await volume.system.stepAsync(1e-4);
  return { bodies, gauge: imposeFlow(volume, velocityAt, pressureAt) };
}

function sheetAt(scene, height, width = 1) {
  const mesh = createSheet(scene, width);
  mesh.position.y = height;
  return mesh;
}

/** The pressure is 1 Pa in a gap over a sheet, and 100 Pa beyond it. */
async function gapRowsAsync(context, neighbour, cells) {
  const { scene, volume } = await createSquareAsync(context);
  const ceiling = neighbour === "wall" ? 1 : 0.1;
  const mesh = sheetAt(scene, ceiling - cells * CELL);
  const others = neighbour === "wall" ? [] : [sheetAt(scene, ceiling, 1.5)];
  if (neighbour === "child") others.pop().setParent(mesh);
  const pressureAt = ({ y }) => (y > mesh.position.y && y < ceiling ? 1 : 100);
  const { bodies, gauge } = await immerseAsync(volume, [mesh, ...others], pressureAt);
  const loads = await bodies[0].getSurfaceLoadsAsync({ wallConditions: false });
  const vertices = verticesOf(mesh, loads);
  const lengths = vertices.map(({ probeLength }) => probeLength / CELL);
  const name = `${cells} cells from a ${neighbour}`;
  return [
    {
      label: `${name}: error, Pa`,
      measured: peak(vertices.map(({ pressure }) => pressure + gauge - 1)),
      atMost: 1e-2,
    },
    {
      label: `${name}: probe, cells`,
      measured: peak(lengths),
      reference: Math.min(cells / 2, 1.5 * Math.SQRT2),
      tolerance: 0.1,
    },
    {
      label: `${name}: probe on the open side, cells`,
      measured: loads.back.probeLength[12] / CELL,
      reference: 2.5 * Math.SQRT2,
      tolerance: 1e-3,
    },
  ];
}

async function dryRowsAsync(context) {
  const { scene, volume } = await createSquareAsync(context);
  const post = createPost(scene, 0.6);
  post.position.set(0.4, 1, 0);
  const base = createBox(scene, vec(1, 0.4, 1), vec(0, -0.8, 0));
  const load = createBox(scene, vec(0.4, 0.4, 1), vec(0, -0.4, 0));
  const { bodies, gauge } = await immerseAsync(volume, [post, base, load], ({ x }) => x);
  const [postLoads, baseLoads, loadLoads] = await Promise.all(
    bodies.map((body) => body.getSurfaceLoadsAsync()),
  );
  const vertices = verticesOf(post, postLoads);
  const [above, below] = [1, -1].map((sign) =>
    vertices.filter(({ position }) => sign * (position.y - 1) > CELL),
  );
  const undersideOf = (mesh, loads) =>
    peak(
      verticesOf(mesh, loads)
        .filter(({ normal }) => normal.y < -0.5)
        .map(({ probeLength }) => probeLength),
    );
  return [
    {
      label: "outside the box, probes and stresses",
      measured: peak(above.flatMap(({ pressure, probeLength }) => [pressure, probeLength])),
      equals: 0,
    },
    {
      label: "inside, every vertex is wet",
      measured: below.every(({ probeLength }) => probeLength > 0),
      equals: true,
    },
    {
      label: "push on the immersed half, N",
      measured: postLoads.pressureForce.x,
      reference: -0.5 * (Math.PI / 2) * 0.3 ** 2,
      tolerance: 0.3,
    },
    {
      label: "lift on it, N",
      measured: postLoads.pressureForce.y,
      reference: 0.5 * 0.6 * (0.4 - gauge),
      tolerance: 0.05,
    },
    { label: "a face on the floor, probes", measured: undersideOf(base, baseLoads), equals: 0 },
    { label: "a face on another body, probes", measured: undersideOf(load, loadLoads), equals: 0 },
  ];
}

async function frontRowsAsync(context) {
  const variants = {
    plain() {},
    "off its origin": (mesh) => mesh.bakeTransformIntoVertices(Matrix.Translation(0.25, 0, 0)),
    mirrored: (mesh) => (mesh.scaling.x = -1),
    "upside down": (mesh) => (mesh.scaling.y = -1),
    "wound the other way": (mesh) => mesh.flipFaces(false),
  };
  const rows = [];
  for (const [name, change] of Object.entries(variants)) {
    const { scene, volume } = await createSquareAsync(context);
    const mesh = createSheet(scene, 1);
    change(mesh);
    const { bodies } = await immerseAsync(volume, [mesh], ({ y }) => Math.sign(y));
    const loads = await bodies[0].getSurfaceLoadsAsync();
    const errorOf = (side, sign) =>
      peak(verticesOf(mesh, side).map(({ pressure, normal }) => pressure - sign * normal.y));
    rows.push(
      {
        label: `${name}: error, Pa`,
        measured: Math.max(errorOf(loads, 1), errorOf(loads.back, -1)),
        atMost: 1e-3,
      },
      { label: `${name}: force, N`, measured: loads.pressureForce.y, reference: -1, tolerance: 1e-3 },
      { label: `${name}: torque about its centre, N·m`, measured: loads.torque.length(), atMost: 1e-3 },
    );
  }
  return rows;
}

/** The cells are stretched, and the body reaches into the coarse ones. */
async function orderRowsAsync(context) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    size: vec(4, 3, 3),
    cellSize: 0.1,
    refine: { center: vec(0, 0, 0), size: vec(1.6, 1.2, 1.2), growth: 1.15 },
    fluid: { density: 2, dynamicViscosity: 0.3 },
  });
  const ball = createSphere(scene, 0.8, vec(-0.5, 0.1, 0), { sideOrientation: Mesh.BACKSIDE });
  const tiles = createBox(scene, vec(0.5, 0.04, 0.4));
  tiles.parent = ball;
  const shifts = [vec(1.3, 0.5, 0), vec(1.3, -0.6, 0.1)];
  for (const shift of shifts) tiles.thinInstanceAdd(Matrix.Translation(...shift.asArray()));
  const pressureAt = ({ x, y, z }) => x + 2 * y - 3 * z;
  const { bodies } = await immerseAsync(volume, [ball], pressureAt, ({ y, z }) => vec(y * y + z, 0, 0));
  const loads = await bodies[0].getSurfaceLoadsAsync({ wallConditions: false, probe: "offCentered" });
  const [{ pressure: zero }] = await volume.sampleAsync([Vector3.Zero()]);
  const parts = loads.ranges.map(({ mesh, thinInstanceIndex, firstVertex }) =>
    verticesOf(mesh, loads, firstVertex).map((vertex) => ({
      ...vertex,
      position: vertex.position.add(shifts[thinInstanceIndex] ?? still()),
    })),
  );
  const errorOf = (vertices) =>
    peak(vertices.map(({ pressure, position }) => pressure - zero - pressureAt(position))) /
    (0.1 * Math.hypot(1, 2, 3));
  const faces = parts
    .slice(1)
    .flat()
    .filter(({ normal }) => Math.abs(normal.y) > 0.5);
  const bulk = (Math.PI * 0.8 ** 3) / 6 + 2 * 0.5 * 0.04 * 0.4;
  return [
    {
      label: "ranges",
      measured: loads.ranges.map(({ mesh, thinInstanceIndex }) => `${mesh.name} ${thinInstanceIndex}`),
      equals: ["sphere undefined", "box 0", "box 1"],
    },
    { label: "vertices", measured: loads.pressure.length, equals: ball.getTotalVertices() + 48 },
    { label: "error on the ball, over the change across a cell", measured: errorOf(parts[0]), atMost: 0.1 },
    { label: "error at the tiles' corners, likewise", measured: errorOf(faces), atMost: 0.1 },
    {
      label: "shear on the tiles' faces over the exact",
      measured: mean(faces.map(({ shear, normal, position }) => shear.x / (0.3 * 2 * position.y * normal.y))),
      reference: 1,
      tolerance: 0.02,
    },
    {
      label: "gap of the pressure force",
      measured: relativeGap(loads.pressureForce, vec(-1, -2, 3).scale(bulk)),
      atMost: 0.02,
    },
    { label: "viscous force, N", measured: loads.viscousForce.x, reference: 0.3 * 2 * bulk, tolerance: 0.02 },
  ];
}

export default [
  {
    name: "surfaceInGaps",
    title: "a probe shortens to stay in a gap, beside another body, its own body or a wall",
    async run(context) {
      const rows = [];
      for (const [neighbour, cells] of [
        ["body", 5],
        ["body", 3.2],
        ["child", 3.2],
        ["wall", 3.2],
      ]) {
        rows.push(...(await gapRowsAsync(context, neighbour, cells)));
      }
      return rows;
    },
  },
  {
    name: "surfaceWhereDry",
    title: "a surface outside the box, or pressed on something, is dry",
    run: dryRowsAsync,
  },
  {
    name: "surfaceFronts",
    title: "a sheet's front is the side that its normals point to",
    run: frontRowsAsync,
  },
  {
    name: "surfaceVertexOrder",
    title: "stresses come in the vertex order of a mesh, its children and their instances",
    run: orderRowsAsync,
  },
];
