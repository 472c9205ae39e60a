// Small scenes of real water and air, which fast-check draws from the table of supported combinations.
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { Fluids, FluidVolume, TravellingWave } from "babylon-immersed-fluid";
import { Tissue, Windkessel } from "babylon-immersed-fluid/tissue";
import fc from "fast-check";
import { FEATURES, UNSUPPORTED } from "../../../dist/plugin/options/combinations.js";
import { addPhysics, createBox, createSphere } from "./bodies.js";
import { createThinPieces } from "./debris.js";
import { vec } from "./measures.js";
import { addServo, lock } from "./mechanisms.js";
import { collect, createHavokScene, FRAME, GRAVITY } from "./world.js";

/** In m, at the scale 1. Two things lie side by side in the box. */
const CELL = 0.025;
const CELLS = [24, 12, 8];
const SLOTS = [-6, 6];

const FACES = {
  walls: { contain: true },
  mixed: { boundaries: { xMin: "periodic", xMax: "periodic", yMax: "slip" }, contain: true },
  slip: { boundaries: "slip" },
  periodic: { boundaries: "periodic" },
  tunnel: {},
  unbounded: { boundaries: "unbounded" },
  ground: { boundaries: { yMin: "wall", yMax: "unbounded" }, contain: true },
};

const PRESSURE = { type: "pressure", pressure: 0 };
const PRESSURE_FACES = { boundaries: { xMin: PRESSURE, xMax: PRESSURE } };

/** The features of the table that are kinds of face, and the faces that have them. */
const FACE_FEATURES = {
  unbounded: FACES.unbounded,
  crossedFace: FACES.periodic,
  channel: FACES.slip,
  pressureFace: PRESSURE_FACES,
};

/** The features of the volume, and what they add to its options. `at` gives a place in cells. */
const SETTINGS = {
  plane: () => ({ dimensions: 2 }),
  refinement: (at) => ({ refine: { center: at(0, 0), size: at(18, 8, 8, true), growth: 1.2 } }),
  repeatedForcing: () => ({ forcing: { scheme: "iterative", iterations: 2 } }),
  following: () => ({}),
};

/** These exclude each other, and have a search of their own. `fluid` is the volume's. */
const FLUIDS = {
  // The surface lies across the things.
  freeSurface: (at, fluid) => ({
    freeSurface: { level: at(0, 0.3).y, above: { ...fluid, density: fluid.density / 830 } },
  }),
  thinning: (_, fluid) => ({
    fluid: {
      ...fluid,
      shearThinning: {
        restViscosity: 10 * fluid.density * fluid.kinematicViscosity,
        relaxationTime: 1,
        powerIndex: 0.5,
      },
    },
  }),
};

function addFree({ volume, free }, mesh, ratio, isWet = true) {
  const physics = addPhysics(mesh, ratio * volume.fluid.density);
  const body = isWet ? volume.addBody(mesh) : undefined;
  free.push({ mesh, physics, body });
  return physics;
}

/** A strip 4 cells long that starts at `from`, as a shell with these further options. */
function addStrip({ volume, scene, at, cell, modulus }, from, options) {
  const mesh = CreateGround("strip", { width: 4 * cell, height: 4 * cell, subdivisions: 2 }, scene);
  mesh.position = at(from + 2, 0);
  const material = { density: 1100, thickness: cell / 8, youngModulus: 20 * modulus, elementSize: 2 * cell };
  return volume.addSoftBody(mesh, { ...material, ...options });
}

const isAt =
  ({ at, cell }, x) =>
  (point) =>
    Math.abs(point.x - at(x, 0).x) < cell / 100;

/** A block with a strip on its side. */
function addCarrier(kit, x, ratio, hold = {}) {
  const block = kit.box(3, 2, x - 1.5);
  addFree(kit, block, ratio);
  return addStrip(kit, x, { attachments: [{ to: block, where: isAt(kit, x), ...hold }] });
}

function addPort({ volume, scene, at, cell }, x) {
  const cap = CreateGround("cap", { width: 4 * cell, height: 4 * cell }, scene);
  cap.position = at(x, 0);
  return volume.addPort(cap, { flowRate: 40 * cell ** 3, direction: vec(0, 1, 0) });
}

/**
 * The features that are things in the fluid. `add` puts one at `x` cells, with a density `ratio` times the fluid's.
 * `works` marks those that put energy in or take it from outside, and `isSoft` those whose momentum cannot be read.
 */
const THINGS = {
  freeBody: { add: (kit, x, ratio) => addFree(kit, kit.box(4, 2.5, x, 0.4), ratio) },
  smallBody: {
    add: (kit, x, ratio) =>
      addFree(kit, createSphere(kit.scene, 0.6 * kit.cell, kit.at(x, 0.3), { segments: 4 }), ratio),
  },
  // A flat body under a cell across: the table's `smallBody` again, in the shape that spins most easily.
  leaf: {
    add({ scene, at, sign, ...kit }, x, ratio) {
      const leaf = createBox(scene, at(0.6, 0.05, 0.5, true), at(x, 0.3));
      Quaternion.FromEulerAnglesToRef(0, 0, 0.5 * sign, leaf.rotationQuaternion);
      addFree(kit, leaf, ratio);
    },
  },
  // The table's `freeBody` again, too thin and short for the grid to turn with it.
  twig: {
    add({ scene, at, sign, ...kit }, x, ratio) {
      const twig = createBox(scene, at(1.4, 0.2, 0.2, true), at(x, 0.3));
      Quaternion.FromEulerAnglesToRef(0, 0, 0.5 * sign, twig.rotationQuaternion);
      addFree(kit, twig, ratio);
    },
  },
  ballast: {
    add: (kit, x, ratio) =>
      lock(addFree(kit, kit.box(4, 2.5, x), ratio / 4), addFree(kit, kit.box(1, 1, x), 7.5 * ratio, false)),
  },
  servo: {
    works: true,
    add(kit, x, ratio) {
      const [first, second] = [-1.5, 1.5].map((side) => addFree(kit, kit.box(3, 1.5, x + side), ratio));
      addServo(
        kit.volume,
        first,
        second,
        kit.at(x, 0),
        (time) => 0.4 * kit.sign * Math.sin(6 * time) ** 2,
        1e3 * kit.scale ** 5,
      );
    },
  },
  scriptedBody: {
    works: true,
    add({ volume, box, sign }, x) {
      const { mesh } = volume.addBody(box(4, 1.5, x));
      volume.system.onBeforeStepObservable.add(({ time }) =>
        Quaternion.FromEulerAnglesToRef(0, 0, 4 * sign * time, mesh.rotationQuaternion),
      );
    },
  },
  swimmer: {
    works: true,
    add({ volume, scene, at, cell, sign, free }, x, ratio) {
      const sides = { diameterX: 7 * cell, diameterY: 2.5 * cell, diameterZ: 4 * cell };
      const mesh = createSphere(scene, undefined, at(x, 0), { ...sides, segments: 8, updatable: true });
      const physics = addPhysics(mesh, ratio * volume.fluid.density);
      const wave = new TravellingWave({
        length: 7 * cell,
        amplitude: cell / 2,
        frequency: 2,
        rampTime: 0.2,
        forward: vec(-sign, 0, 0),
        sideways: vec(0, 1, 0),
      });
      volume.system.onBeforeStepObservable.add(({ time }) => wave.bend(mesh, time));
      free.push({ mesh, physics, body: volume.addBody(mesh, { deforming: true }) });
    },
  },
  wallModel: {
    add({ volume, scene, at, cell, sign, free }, x, ratio) {
      const sides = { diameterX: 9 * cell, diameterY: 2 * cell, diameterZ: 4 * cell };
      const mesh = createSphere(scene, undefined, at(x, 0), { ...sides, segments: 8 });
      mesh.metadata.collider = PhysicsShapeType.BOX;
      Quaternion.FromEulerAnglesToRef(0, 0, 0.2 * sign, mesh.rotationQuaternion);
      const physics = addPhysics(mesh, ratio * volume.fluid.density);
      free.push({ mesh, physics, body: volume.addBody(mesh, { boundaryLayer: "turbulent" }) });
    },
  },
  // The table's `wallModel` again, on a soft body.
  slidingShell: { isSoft: true, add: (kit, x) => addStrip(kit, x - 2, { boundaryLayer: "laminar" }) },
  shell: { isSoft: true, add: (kit, x) => addStrip(kit, x - 2) },
  stressLoads: { isSoft: true, add: (kit, x) => addStrip(kit, x - 2, { loads: "stresses" }) },
  softSolid: {
    isSoft: true,
    add: ({ volume, box, cell, modulus }, x) =>
      volume.addSoftSolid(box(3, 2, x), { density: 1100, youngModulus: modulus, elementSize: 2 * cell }),
  },
  attachment: { isSoft: true, add: addCarrier },
  clamp: { isSoft: true, add: (kit, x, ratio) => addCarrier(kit, x, ratio, { clamp: true }) },
  cords: {
    isSoft: true,
    add: (kit, x, ratio) => addCarrier(kit, x, ratio, { where: isAt(kit, x + 4), cordsFrom: kit.at(x, 0.5) }),
  },
  seam: {
    isSoft: true,
    add: (kit, x) => addStrip(kit, x, { attachments: [{ to: addStrip(kit, x - 4), where: isAt(kit, x) }] }),
  },
  curvature: {
    works: true,
    isSoft: true,
    add(kit, x) {
      const curvature = (_, time) => Math.sin(6 * time) / (4 * kit.cell);
      addStrip(kit, x - 2, { muscles: [{ direction: vec(1, 0, 0), toward: vec(0, 1, 0), curvature }] });
    },
  },
  tissue: {
    works: true,
    isSoft: true,
    add: (kit, x) =>
      Tissue.CreateAsync(
        kit.volume,
        addStrip(kit, x - 2, { fibers: { direction: vec(1, 0, 0), modulus: 0 } }),
        {
          conductivity: { along: 3 * kit.scale ** 2, across: 3 * kit.scale ** 2 },
          tension: { peak: kit.modulus, riseTime: 0.1 },
          stimuli: [{ where: () => true, current: 1e5 }],
        },
      ),
  },
  driver: {
    works: true,
    add: ({ volume, at, cell }, x) =>
      volume.addJet({ position: at(x, -2), radius: 2 * cell, velocity: vec(0, 20 * cell, 0) }),
  },
  splat: {
    works: true,
    add: ({ volume, at, cell }, x) =>
      volume
        .addView({ type: "dye", emitter: null })
        .splat({ position: at(x, -2), radius: 2 * cell, velocity: vec(0, 20 * cell, 0) }),
  },
  debris: {
    add({ volume, scene, at, cell }, x, ratio) {
      const pieces = createThinPieces(scene, [at(x, 0), at(x, 2)], cell / 4);
      return volume
        .addDebris(pieces, { size: cell / 4, density: ratio * volume.fluid.density })
        .whenReadyAsync();
    },
  },
  resting: {
    works: true,
    add({ volume }) {
      const { system } = volume;
      system.onBeforeStepObservable.add(
        ({ time, dt }) => (volume.isEnabled = Math.abs(time - dt - 1.6 * FRAME) > FRAME),
      );
    },
  },
  port: { works: true, add: addPort },
  windkessel: {
    works: true,
    add(kit, x) {
      const { density } = kit.volume.fluid;
      new Windkessel(addPort(kit, x), {
        impedance: density / kit.cell,
        pressure: 50 * density * kit.cell ** 2,
      });
    },
  },
};

/** The features of the table that the search cannot build. A new one must join it. */
export const missingFeatures = () =>
  Object.keys(FEATURES).filter(
    (name) => !(name in THINGS || name in SETTINGS || name in FLUIDS || FACE_FEATURES[name]),
  );

/** Pairs on one body cannot arise from two things, so only those with a setting are left out. */
const isSupported = ({ settings, things }) =>
  !UNSUPPORTED.some(
    ([first, second]) => things.some(({ kind }) => kind === first) && settings.includes(second),
  );

export const anyCombination = fc
  .record(
    {
      settings: fc.subarray(Object.keys(SETTINGS)),
      things: fc.array(
        fc.record({
          kind: fc.constantFrom(...Object.keys(THINGS)),
          ratio: fc.constantFrom(1, 0.1, 0.6, 3, 50),
        }),
        { minLength: 1, maxLength: SLOTS.length },
      ),
      fluid: fc.constantFrom("Water", "Air"),
      faces: fc.constantFrom(...Object.keys(FACES)),
      gravity: fc.constantFrom(0, GRAVITY),
      rightHanded: fc.boolean(),
      /** The speed of the first flow, in cells a second. */
      stir: fc.constantFrom(8, 0, 30),
      /** In frames. */
      steps: fc
        .array(fc.constantFrom(1, 0.25, 2, 0.01), { minLength: 5, maxLength: 8 })
        .map((frames) => frames.map((one) => one * FRAME)),
    },
    { noNullPrototype: true },
  )
  .filter(isSupported);

/** Two thirds have a free surface, and the rest a fluid that thins, between pressure faces. */
export const anyOtherFluid = fc
  .tuple(anyCombination, fc.constantFrom("freeSurface", "freeSurface", "thinning"))
  .map(([drawn, fluid]) => ({
    ...drawn,
    settings: [...drawn.settings.filter((name) => fluid === "thinning" || name !== "refinement"), fluid],
    faces: fluid === "thinning" ? "pressure" : drawn.faces,
  }))
  .filter(
    ({ settings, things }) =>
      !settings.includes("freeSurface") || things.every(({ kind }) => kind !== "windkessel"),
  );

export const traitsOf = ({ things, settings, faces, gravity }) => ({
  isUnforced:
    gravity === 0 &&
    !["tunnel", "unbounded", "ground", "pressure"].includes(faces) &&
    !settings.includes("following") &&
    !things.some(({ kind }) => THINGS[kind].works),
  isRigid: !things.some(({ kind }) => THINGS[kind].isSoft),
});

/**
 * Builds a combination. With a `sign` of −1 it is mirrored in x. With a `scale` its lengths are that many times as long,
 * and its Reynolds, Froude and Cauchy numbers and its times are the same.
 */
export async function buildCombinationAsync(context, description, { sign = 1, scale = 1 } = {}) {
  const { settings, things, faces, gravity, rightHanded, stir } = description;
  const scene = createHavokScene(context, { gravity: gravity * scale, rightHanded });
  const cell = CELL * scale;
  const at = (x, y, z = 0, isSize = false) => vec(isSize ? x : sign * x, y, z).scale(cell);
  const size = at(CELLS[0], CELLS[1], settings.includes("plane") ? 4 : CELLS[2], true);
  const { density, kinematicViscosity, dynamicViscosity } = Fluids[description.fluid];
  const fluid = {
    density,
    kinematicViscosity: scale ** 2 * (kinematicViscosity ?? dynamicViscosity / density),
  };
  // One wave across the box each way: free of divergence, tangent to every face, and its own mirror image.
  const wave = ({ x, y }) => {
    const [a, b] = [(2 * Math.PI * x) / size.x, (2 * Math.PI * y) / size.y];
    return vec(Math.sin(a) * Math.sin(b / 2), (size.y / size.x) * 2 * Math.cos(a) * Math.cos(b / 2), 0).scale(
      stir * cell,
    );
  };
  const flow = ["tunnel", "ground"].includes(faces) ? { flow: at(stir + 4, 0) } : { initialVelocity: wave };
  const options = Object.assign(
    { size, cellSize: cell, fluid, ...flow, ...(FACES[faces] ?? PRESSURE_FACES) },
    ...settings.map((name) => (SETTINGS[name] ?? FLUIDS[name])(at, fluid)),
  );
  const volume = await FluidVolume.CreateAsync("combination", options, scene);
  volume.system.onWarningObservable.add(() => undefined);
  const errors = collect(volume.system.onErrorObservable);

  function box(width, height, x, angle = 0) {
    const mesh = createBox(scene, at(width, height, 4, true), at(x, 0));
    Quaternion.FromEulerAnglesToRef(0, 0, sign * angle, mesh.rotationQuaternion);
    return mesh;
  }
  const kit = { volume, scene, at, box, cell, sign, scale, modulus: 1e4 * scale ** 2, free: [] };
  for (const [slot, { kind, ratio }] of things.entries()) await THINGS[kind].add(kit, SLOTS[slot], ratio);
  volume.follow = settings.includes("following") ? (volume.bodies[0] ?? null) : null;
  return { scene, volume, errors, cell, free: kit.free, bodies: kit.free.filter(({ body }) => body) };
}
