import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { CreateFoil } from "babylon-immersed-fluid";
import { createBox } from "../../support/scenes/bodies.js";
import { near } from "../../support/scenes/findings.js";
import { vec } from "../../support/scenes/measures.js";
import {
  coefficientsOn,
  createSectionTunnelAsync,
  DEGREE,
  holdSectionAsync,
  meansOf,
  naca0012,
} from "../../support/scenes/wings.js";
import { pitch } from "../../support/scenes/sections.js";
import { createPlainScene, stepAsync } from "../../support/scenes/world.js";

/** Lift coefficients by the angle in degrees, at Re 6·10⁶ with a tripped layer. */
const LADSON = { 2.05: 0.2125, 4.04: 0.4316, 6.09: 0.6546, 8.3: 0.8873, 10.12: 1.0707 };
const source = "Ladson 1988, NASA TM 4074";
/** The centroid of a NACA 0012, which its torque is about, in chords from the nose. */
const CENTROID = 0.418;

function polarRows(label, angle, { lift, drag, moment }) {
  return [
    near(`${label}: lift coefficient`, lift, LADSON[angle], 0.1),
    { label: `${label}: drag coefficient`, measured: drag, atLeast: 0.004, atMost: 0.015 },
    {
      label: `${label}: centre of pressure, chords`,
      measured: CENTROID + moment / lift,
      atLeast: 0.21,
      atMost: 0.29,
    },
  ];
}

/** @param runs - each has a `label`, and what it changes of `shared` */
async function holdEachAsync(context, shared, runs) {
  const results = [];
  for (const { label, ...own } of runs) {
    const setUp = { ...shared, ...own };
    const result = await holdSectionAsync(context, setUp);
    result.volume.dispose();
    results.push({ ...result, rows: polarRows(label, setUp.angle, result) });
  }
  return results;
}

const atAngles = (...angles) => angles.map((angle) => ({ label: `${angle}°`, angle }));

const polar = (name, kind, cells, angles) => ({
  name,
  title: `a NACA 0012 at Re 6·10⁶ has its lift, drag and centre of pressure on ${cells} cells a chord`,
  kind,
  source,
  async run(context) {
    const results = await holdEachAsync(context, { cells, travel: 16 }, atAngles(...angles));
    return results.flatMap(({ rows }) => rows);
  },
});

const stall = (cells, kind) => ({
  name: `wingStall${cells}`,
  title: `a NACA 0012 stalls between 12° and 18° on ${cells} cells a chord, and a warning says so`,
  kind,
  source,
  async run(context) {
    const holdAsync = (angle) => holdSectionAsync(context, { cells, angle, travel: 9, window: 3 });
    const before = await holdAsync(12);
    before.volume.dispose();
    const after = await holdAsync(18);
    return [
      { label: "12°: lift over drag", measured: before.lift / before.drag, atLeast: 30 },
      { label: "12°: warnings", measured: before.warnings, equals: [] },
      { label: "18°: lift over drag (published: 5.3)", measured: after.lift / after.drag, atMost: 8 },
      { label: "18°: warnings", measured: after.warnings, equals: ["STALLED_BODY"] },
    ];
  },
});

const sheet = (scene) => CreateGround("sheet", { width: 1, height: 2 }, scene);

/** A foil of 24 cells a chord at 5°, which is held in a stream, or towed through still fluid. */
async function travelAsync(context, way) {
  const [scene, travel] = [createPlainScene(context), 4];
  const mesh = pitch(naca0012(scene), 5);
  const path = { center: vec(0.15 - travel / 2, 0, 0), size: vec(1.5 + travel, 0.8, 1), growth: 1.2 };
  const still = { flow: undefined, boundaries: "slip" };
  const options = { held: {}, towed: { ...still, refine: path }, followed: { ...still, follow: mesh } }[way];
  const volume = await createSectionTunnelAsync(scene, { cells: 24, reynolds: 1e6, height: 0.1, ...options });
  volume.system.onBeforeStepObservable.add(({ time }) => (mesh.position.x = way === "held" ? 0 : -time));
  const body = volume.addBody(mesh);
  const rows = await stepAsync(volume, 8 * travel, 1 / 8, () => coefficientsOn(body));
  scene.dispose();
  return meansOf(rows.slice(-8));
}

export default [
  {
    name: "wingQuick",
    title: "a wing in real air lifts, its surface stresses add up to its load, and no slip would not do",
    kind: "calibrated",
    setup: "NACA 0012 at 6.09° and Re 6·10⁶, on 24 cells a chord",
    source,
    quick: true,
    async run(context) {
      const setUp = { cells: 24, angle: 6.09, travel: 8 };
      const { lift, drag, body, warnings } = await holdSectionAsync(context, setUp);
      const { pressureForce, viscousForce } = await body.getSurfaceLoadsAsync();
      const stuck = await holdSectionAsync(context, { ...setUp, travel: 2, boundaryLayer: "noSlip" });
      return [
        near("lift coefficient", lift, LADSON[6.09], 0.1),
        { label: "drag coefficient", measured: drag, atLeast: 0.008, atMost: 0.025 },
        near("lift of the surface pressure", 2 * pressureForce.y, lift, 0.2),
        near("skin friction, against two flat plates'", 2 * viscousForce.x, 0.0066, 0.25),
        { label: "warnings", measured: warnings, equals: [] },
        { label: "with no slip: drag coefficient", measured: stuck.drag, atLeast: 0.06 },
        { label: "with no slip: warnings", measured: stuck.warnings, equals: ["UNDER_RESOLVED_FLOW"] },
      ];
    },
  },
  polar("wingPolar32", "published", 32, [2.05, 6.09, 8.3]),
  polar("wingPolar48", "calibrated", 48, [2.05, 6.09, 10.12]),
  polar("wingPolar64", "published", 64, [4.04]),
  polar("wingPolar96", "published", 96, [8.3]),
  {
    name: "wingPlaces",
    title: "a wing's lift does not depend on its place in the cells, or on their direction",
    kind: "published",
    setup: "NACA 0012 at 6.09° and Re 6·10⁶, on 48 cells a chord",
    source,
    async run(context) {
      const results = await holdEachAsync(context, { cells: 48, angle: 6.09 }, [
        { label: "on a node" },
        { label: "a third of a cell up", offset: [0, 1 / 3] },
        { label: "half a cell back and two thirds up", offset: [0.5, 2 / 3] },
        { label: "at 25° to the grid", tilt: 25 },
      ]);
      const lifts = results.map(({ lift }) => lift);
      return [
        ...results.flatMap(({ rows }) => rows),
        { label: "spread of the lift", measured: Math.max(...lifts) / Math.min(...lifts) - 1, atMost: 0.03 },
      ];
    },
  },
  stall(48, "calibrated"),
  stall(96, "published"),
  {
    name: "plateLift",
    title: "a flat plate at 4° lifts alike as a sheet and as a box of any small thickness",
    kind: "exact",
    setup: "32 cells a chord, Re 6·10⁶",
    source: "Thin-aerofoil theory",
    async run(context) {
      const rows = [];
      for (const cells of [0, 0.6, 1.45, 1.6, 3.2]) {
        const createMesh = cells ? (scene) => createBox(scene, vec(1, cells / 32, 2)) : sheet;
        const { lift, volume } = await holdSectionAsync(context, { cells: 32, angle: 4, createMesh });
        volume.dispose();
        rows.push(near(`${cells} cells thick: lift coefficient`, lift, 2 * Math.PI * 4 * DEGREE, 0.15));
      }
      return rows;
    },
  },
  {
    name: "softPlateLift",
    title: "a soft sheet that is held flat at 4° has the lift and the drag of a rigid one",
    kind: "regression",
    setup: "24 cells a chord, Re 10⁶; the sixth chord of travel",
    async run(context) {
      const setUp = { cells: 24, reynolds: 1e6, angle: 4, travel: 6, createMesh: sheet };
      const rigid = await holdSectionAsync(context, setUp);
      const material = {
        density: 100,
        thickness: 0.005,
        youngModulus: 1e6,
        bendingModulus: 10,
        elementSize: 0.1,
      };
      const soft = await holdSectionAsync(context, {
        ...setUp,
        add: (volume, mesh) =>
          volume.addSoftBody(mesh, { ...material, pinned: ({ x }) => Math.abs(x) > 0.49 }),
      });
      return [
        near("lift coefficient", soft.lift, rigid.lift, 0.1),
        near("drag coefficient", soft.drag, rigid.drag, 0.2),
      ];
    },
  },
  {
    name: "wingThin",
    title: "a NACA 0006 has little drag along the stream, however few cells thick it is",
    kind: "regression",
    setup: "Re 6·10⁶; from 1.2 to 2.2 cells thick",
    async run(context) {
      const rows = [];
      const createMesh = (scene) => CreateFoil("foil", { naca: "0006", chord: 1, span: 1 }, scene);
      for (const cells of [20, 24, 28, 32, 36]) {
        const { drag, volume } = await holdSectionAsync(context, { cells, angle: 0, travel: 6, createMesh });
        volume.dispose();
        rows.push({
          label: `${cells} cells: drag coefficient`,
          measured: drag,
          atLeast: 0.004,
          atMost: 0.018,
        });
      }
      return rows;
    },
  },
  {
    name: "plateFriction",
    title: "a sheet along the stream has the friction of a laminar or a turbulent layer",
    kind: "published",
    setup: "64 cells long",
    source: "Blasius; the ITTC's line of 1957",
    async run(context) {
      const setUps = [
        { label: "turbulent, Re 10⁶", reynolds: 1e6, boundaryLayer: "turbulent", side: 0.0047 },
        {
          label: "the same at 30° to the grid",
          reynolds: 1e6,
          boundaryLayer: "turbulent",
          side: 0.0047,
          tilt: 30,
        },
        { label: "left to itself, Re 10⁵", reynolds: 1e5, side: 1.328 / Math.sqrt(1e5) },
        { label: "laminar, Re 2·10⁶", reynolds: 2e6, boundaryLayer: "laminar", side: 1.328 / Math.sqrt(2e6) },
      ];
      const rows = [];
      for (const { label, side, ...setUp } of setUps) {
        const shared = { cells: 64, angle: 0, travel: 2.5, window: 0.5, createMesh: sheet };
        const { drag, volume } = await holdSectionAsync(context, { ...shared, ...setUp });
        volume.dispose();
        rows.push(near(`${label}: friction coefficient of a side`, drag / 2, side, 0.25));
      }
      return rows;
    },
  },
  {
    name: "wingFrames",
    title: "a wing has the same lift and drag when held in a stream, towed, and followed by its volume",
    kind: "regression",
    setup: "NACA 0012 at 5° and Re 10⁶, on 24 cells a chord; the fourth chord of its travel",
    missNote:
      "A wall that crosses the cells makes waves two cells long, and the smoothing of those sets the towed wing's drag only to about 0.001. A warning says so under 36 cells.",
    pins: { "towed: drag coefficient": { reference: 0.0143, tolerance: 0.05, mayPass: true } },
    async run(context) {
      const held = await travelAsync(context, "held");
      const rows = [];
      for (const way of ["towed", "followed"]) {
        const { lift, drag } = await travelAsync(context, way);
        rows.push(
          near(`${way}: lift coefficient`, lift, held.lift, 0.05),
          near(`${way}: drag coefficient`, drag, held.drag, 0.05),
        );
      }
      return rows;
    },
  },
];
