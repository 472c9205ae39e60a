// Surface stresses in flows that the solver computes.
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { addBone, addMorphTarget, positionsOf } from "../../support/scenes/deformers.js";
import { mean, peak, relativeGap, vec } from "../../support/scenes/measures.js";
import {
  CELL,
  createPost,
  createSheet,
  createSquareAsync,
  verticesOf,
} from "../../support/scenes/surfaces.js";
import { stepAsync } from "../../support/scenes/world.js";

const DENSITY = 3;
const fluidOf = (kinematicViscosity) => ({ density: DENSITY, kinematicViscosity });
const integralOf = ({ pressureForce, viscousForce }) => pressureForce.add(viscousForce);
const onOutline = (vertices) => vertices.filter(({ normal }) => Math.abs(normal.z) < 0.5);
const zTurn = (angle) => Quaternion.RotationAxis(vec(0, 0, 1), angle);

async function postInStreamAsync(context) {
  const { scene, volume } = await createSquareAsync(context, { fluid: fluidOf(0.03), flow: vec(1, 0, 0) });
  scene.gravity = vec(0, -10, 0);
  const mesh = createPost(scene, 0.6);
  const body = volume.addBody(mesh);
  await stepAsync(volume, 10, 0.2);
  const loads = await body.getSurfaceLoadsAsync();
  const vertices = onOutline(verticesOf(mesh, loads));
  const rear = vertices.find(({ normal }) => normal.x > 0.9999);
  const [behind] = await volume.sampleAsync([vec(0.3 + 1.5 * CELL, 0, 0)]);
  const sumOf = (traction) => Math.PI * 0.6 * 0.5 * mean(vertices.map(traction));
  const top = peak(vertices.map(({ shear }) => shear.length()));
  return [
    {
      label: "gap of the integral to force less buoyancy",
      measured: relativeGap(integralOf(loads), body.force.subtract(body.buoyancy)),
      atMost: 0.05,
    },
    {
      label: "pressure at the rear, Pa",
      measured: rear.pressure,
      reference: behind.pressure,
      tolerance: 0.1,
    },
    {
      label: "pressure drag from the vertices, N",
      measured: sumOf(({ pressure, normal }) => -pressure * normal.x),
      reference: loads.pressureForce.x,
      tolerance: 0.03,
    },
    {
      label: "viscous drag from the vertices, N",
      measured: sumOf(({ shear }) => shear.x),
      reference: loads.viscousForce.x,
      tolerance: 0.03,
    },
    {
      label: "normal share of the shear",
      measured: peak(vertices.map(({ shear, normal }) => shear.dot(normal))) / top,
      atMost: 0.03,
    },
    { label: "the inside is dry", measured: peak(loads.back.probeLength), equals: 0 },
  ];
}

/** A post spins in a still ring. Its mesh turns as a whole, or on a bone. */
async function spinningPostAsync(context, isSkinned) {
  const [inner, outer, viscosity] = [0.4, 0.9, 0.5];
  const { scene, volume } = await createSquareAsync(context, { fluid: fluidOf(viscosity) });
  const mesh = createPost(scene, 2 * inner);
  const bone = isSkinned && addBone(mesh);
  const body = volume.addBody(mesh);
  const ring = volume.addBody(createPost(scene, 2 * outer), { surface: "sheet" });
  volume.system.onBeforeStepObservable.add(({ time }) => {
    if (bone) bone.setRotationQuaternion(zTurn(time));
    else mesh.rotationQuaternion = zTurn(time);
  });
  await stepAsync(volume, 20, 0.02);
  const [loads, ringLoads] = await Promise.all([body.getSurfaceLoadsAsync(), ring.getSurfaceLoadsAsync()]);
  const exact = (2 * DENSITY * viscosity * outer ** 2) / (outer ** 2 - inner ** 2);
  const shears = onOutline(verticesOf(mesh, loads)).map(({ shear }) => shear.length());
  const kind = isSkinned ? "skinned" : "rigid";
  return [
    { label: `${kind}: mean shear, Pa`, measured: mean(shears), reference: exact, tolerance: 0.05 },
    {
      label: `${kind}: its scatter`,
      measured: peak(shears.map((shear) => shear / mean(shears) - 1)),
      atMost: 0.1,
    },
    { label: `${kind}: torque, N·m`, measured: loads.torque.z, reference: body.torque.z, tolerance: 0.05 },
    {
      label: `${kind}: the ring's torque, N·m`,
      measured: ringLoads.torque.z,
      reference: ring.torque.z,
      tolerance: 0.05,
    },
  ];
}

/** A sheet across a periodic channel, whose floor and ceiling slide. */
async function sheetInChannelAsync(context, height) {
  const slide = (speed) => ({ type: "wall", velocity: vec(speed, 0, 0) });
  const { scene, volume } = await createSquareAsync(context, {
    fluid: fluidOf(1),
    boundaries: { xMin: "periodic", xMax: "periodic", yMin: slide(1), yMax: slide(2) },
    initialVelocity: ({ y }) =>
      vec(y < height ? (height - y) / (1 + height) : (2 * (y - height)) / (1 - height), 0, 0),
  });
  const mesh = createSheet(scene, 2);
  mesh.position.set(0.7, height, 0);
  const body = volume.addBody(mesh);
  await stepAsync(volume, 15, 0.02);
  const loads = await body.getSurfaceLoadsAsync();
  const name = `${((1 + height) / CELL).toFixed(1)} cells up`;
  const shearsOf = (side) => verticesOf(mesh, side).map(({ shear }) => shear.x);
  const [under, over] = await volume.sampleAsync([vec(0, -1 + CELL, 0), vec(0, 0.5, 0)]);
  const floorShear = (DENSITY * (1 - under.velocity.x)) / CELL;
  return [
    {
      label: `${name}: shear above, Pa`,
      measured: mean(shearsOf(loads)),
      reference: (DENSITY * (2 - over.velocity.x)) / 0.5,
      tolerance: 0.1,
    },
    {
      label: `${name}: shear below, Pa`,
      measured: mean(shearsOf(loads.back)),
      reference: floorShear,
      tolerance: 0.05,
    },
    {
      label: `${name}: its scatter`,
      measured: peak(shearsOf(loads.back).map((shear) => shear / mean(shearsOf(loads.back)) - 1)),
      atMost: 0.02,
    },
    {
      label: `${name}: viscous force, N`,
      measured: loads.viscousForce.x,
      reference: body.force.x,
      tolerance: 0.05,
    },
  ];
}

async function acceleratingPostAsync(context) {
  const { scene, volume } = await createSquareAsync(context, { fluid: fluidOf(0.05) });
  const mesh = createPost(scene, 0.6);
  const body = volume.addBody(mesh);
  volume.system.onBeforeStepObservable.add(({ time }) => (mesh.position.x = time ** 2));
  await stepAsync(volume, 40, 0.01);
  const loads = await body.getSurfaceLoadsAsync();
  return [{ label: "integral, N", measured: integralOf(loads).x, reference: body.force.x, tolerance: 0.05 }];
}

async function stretchingSheetAsync(context) {
  const { scene, volume } = await createSquareAsync(context, { fluid: fluidOf(0.5) });
  const mesh = createSheet(scene, 1);
  const target = addMorphTarget(
    mesh,
    positionsOf(mesh).map((value, at) => (at % 3 === 0 ? 2 * value : value)),
  );
  const body = volume.addBody(mesh);
  volume.system.onBeforeStepObservable.add(({ time }) => (target.influence = time));
  await stepAsync(volume, 10, 0.02);
  const loads = await body.getSurfaceLoadsAsync();
  const exact = (-2 * DENSITY * 0.5) / 1.2;
  const vertices = verticesOf(mesh, loads).filter(({ position }) => Math.abs(position.x) > 0.1);
  const normalOf = (side) => mean(verticesOf(mesh, side).map(({ shear }) => shear.y));
  return [
    {
      label: "normal viscous stress above, Pa",
      measured: normalOf(loads),
      reference: exact,
      tolerance: 0.02,
    },
    { label: "and below, Pa", measured: normalOf(loads.back), reference: -exact, tolerance: 0.02 },
    {
      label: "the shear resists the stretching",
      measured: vertices.every(({ position, shear }) => Vector3.Dot(position, shear) < 0),
      equals: true,
    },
  ];
}

export default [
  {
    name: "surfaceOfPost",
    title: "the stresses on a post in a stream add up to its drag, without buoyancy",
    run: postInStreamAsync,
  },
  {
    name: "surfaceOfSpinningPost",
    title: "a post that spins in a ring has the shear of circular Couette flow",
    run: async (context) => [
      ...(await spinningPostAsync(context, false)),
      ...(await spinningPostAsync(context, true)),
    ],
  },
  {
    name: "surfaceOfSheet",
    title: "each side of a sheet has its own shear, across a periodic face and in a narrow gap",
    run: async (context) => [
      ...(await sheetInChannelAsync(context, -0.21)),
      ...(await sheetInChannelAsync(context, -0.9)),
    ],
  },
  {
    name: "surfaceOfAcceleratingPost",
    title: "the stresses on an accelerating post add up to its force",
    run: acceleratingPostAsync,
  },
  {
    name: "surfaceOfStretchingSheet",
    title: "a stretching sheet has a normal viscous stress",
    run: stretchingSheetAsync,
  },
];
