// Scenes and abuses for property tests: descriptions that fast-check draws, and what builds them.
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Fluids, FluidVolume } from "babylon-immersed-fluid";
import fc from "fast-check";
import { addPhysics, createBox, createSphere } from "./bodies.js";
import { vec } from "./measures.js";
import { collect, createHavokScene, FRAME, GRAVITY } from "./world.js";

const CELL = 0.05;

/** Far enough apart, and from the walls, for bodies of 0.2 m turned any way. */
const SLOTS = [vec(-0.2, 0, 0), vec(0.2, 0.01, 0)];

const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((n) => min + ((max - min) * n) / 1000);
const triple = (limit) => fc.tuple(...[0, 1, 2].map(() => between(-limit, limit)));

const shapes = {
  sphere: (scene, position) => createSphere(scene, 0.2, position, { segments: 8 }),
  cube: (scene, position) => createBox(scene, 0.2, position),
  plate: (scene, position) => createBox(scene, vec(0.2, 0.01, 0.2), position),
  crumb: (scene, position) => createBox(scene, 0.02, position),
};

const surroundings = {
  wall: { contain: true },
  slip: { boundaries: "slip" },
  periodic: { boundaries: "periodic" },
  tunnel: { flow: vec(1, -0.3, 0) },
  lid: { boundaries: { yMax: { type: "wall", velocity: vec(2, 0, 0) } }, contain: true },
};

/** Each takes a body, and a vector whose components lie within ±1. */
const abuses = {
  teleport({ mesh, physics }, vector) {
    if (physics) physics.disablePreStep = false;
    mesh.position.copyFrom(vector.scale(0.6));
  },
  fling: ({ physics }, vector) => physics?.setLinearVelocity(vector.scale(20)),
  spin: ({ physics }, vector) => physics?.setAngularVelocity(vector.scale(50)),
  rescale: ({ mesh }, vector) => mesh.scaling.set(...vector.asArray().map((power) => 3 ** power)),
  mirror: ({ mesh }) => (mesh.scaling.x *= -1),
  toggle: ({ mesh }) => mesh.setEnabled(!mesh.isEnabled()),
  reweigh: ({ physics }, vector) => physics?.setMassProperties({ mass: 1000 ** vector.x }),
  leaveFluid: ({ body }) => body.dispose(),
  disposeMesh: ({ mesh }) => mesh.dispose(),
};

function sceneArbitrary(surroundingNames, gravities) {
  const body = fc.record({
    shape: fc.constantFrom(...Object.keys(shapes)),
    /** 0 is a mesh with no physics body. */
    ratio: fc.constantFrom(0, 0.01, 0.1, 0.5, 1, 2, 1000),
    angles: triple(Math.PI),
  });
  return fc.record({
    cells: fc.constantFrom([16, 10, 8], [20, 12, 9]),
    dimensions: fc.constantFrom(3, 2),
    fluid: fc.constantFrom(...Object.keys(Fluids)),
    surrounding: fc.constantFrom(...surroundingNames),
    gravity: fc.constantFrom(...gravities),
    rightHanded: fc.boolean(),
    stir: between(0.05, 3),
    bodies: fc.array(body, { maxLength: SLOTS.length }),
  });
}

export const anyScene = sceneArbitrary(Object.keys(surroundings), [GRAVITY, 0]);
export const closedUnforcedScene = sceneArbitrary(["wall", "slip", "periodic"], [0]);

export const anyStep = fc.constantFrom(FRAME, 1 / 240, 1e-5, 0.1);

export const anyAbuse = fc.record({
  kind: fc.constantFrom(...Object.keys(abuses)),
  target: fc.nat(SLOTS.length - 1),
  vector: triple(1),
  dt: anyStep,
});

export function applyAbuse(bodies, { kind, target, vector }) {
  const body = bodies[target % bodies.length];
  if (body && !body.mesh.isDisposed()) abuses[kind](body, Vector3.FromArray(vector));
}

export async function buildSceneAsync(context, { cells, dimensions, surrounding, stir, ...description }) {
  const scene = createHavokScene(context, description);
  const fluid = Fluids[description.fluid];
  const size = Vector3.FromArray(cells).scale(CELL);
  // One wave across the box each way: free of divergence, and tangent to every face.
  const initialVelocity = ({ x, y }) => {
    const [a, b] = [(2 * Math.PI * x) / size.x, (2 * Math.PI * y) / size.y];
    return vec(Math.sin(a) * Math.cos(b), (-size.y / size.x) * Math.cos(a) * Math.sin(b), 0).scale(stir);
  };
  const options = { size, cellSize: CELL, dimensions, fluid, initialVelocity, ...surroundings[surrounding] };
  const volume = await FluidVolume.CreateAsync("random", options, scene);
  const bodies = description.bodies.map(({ shape, ratio, angles }, slot) => {
    const mesh = shapes[shape](scene, SLOTS[slot]);
    mesh.rotationQuaternion = Quaternion.FromEulerAngles(...angles);
    const physics = ratio > 0 ? addPhysics(mesh, ratio * fluid.density) : undefined;
    return { mesh, physics, body: volume.addBody(mesh) };
  });
  return { scene, volume, bodies, errors: collect(volume.system.onErrorObservable) };
}
