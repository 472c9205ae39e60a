import { Bone } from "@babylonjs/core/Bones/bone.js";
import { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { CreateEel, HeaveAndPitch, TravellingWave, WingStroke } from "../../dist/plugin/index.js";
import { meshVolume } from "../support/scenes/bodies.js";
import { peak, range, vec } from "../support/scenes/measures.js";
import { createScene, drawnVertices, largestGap } from "./meshScene.js";

const scene = createScene();
const envelope = (share) => (0.125 * (share + 0.03125)) / 1.03125;
const createWave = (options) =>
  new TravellingWave({ length: 1, frequency: 1, amplitude: envelope, ...options });
const worldOf = (node, point) => Vector3.TransformCoordinates(point, node.computeWorldMatrix(true));
const expectNear = (point, wanted) => expect(Vector3.Distance(point, wanted)).toBeLessThan(1e-5);

describe("a travelling wave", () => {
  test.each([false, true])("has the offsets of its formula, sheared: %s", (shear) => {
    const wave = createWave({ shear });
    const gapAt = (s) => wave.offsetAt(s, 1.3) - envelope(s) * Math.sin(2 * Math.PI * (s - 1.3));
    expect(peak(range(101).map((at) => gapAt(at / 100)))).toBeLessThan(1e-4);
  });

  test("has the angle and curvature of a sine laid along its own length", () => {
    const wave = createWave({ amplitude: 0.1 });
    for (const s of [0.1, 0.37, 0.9]) {
      const [k, phase] = [2 * Math.PI, 2 * Math.PI * (s - 2.2)];
      const angle = Math.asin(0.1 * k * Math.cos(phase));
      expect(wave.angleAt(s, 2.2)).toBeCloseTo(angle, 3);
      expect(wave.curvatureAt(s, 2.2)).toBeCloseTo((-0.1 * k * k * Math.sin(phase)) / Math.cos(angle), 2);
    }
  });

  test("turns into an arc of a circle", () => {
    expect(createWave({ amplitude: 0, turn: 2 }).offsetAt(1, 5)).toBeCloseTo((1 - Math.cos(2)) / 2, 4);
  });

  test.each([envelope, 0.5])("keeps a body's length and volume, even when too steep: %#", (amplitude) => {
    const eel = CreateEel("eel", { tessellation: 256, radius: 0.004 }, scene);
    const rest = drawnVertices(eel);
    const volume = meshVolume(eel);
    createWave({ amplitude, turn: 1 }).bend(eel, 1.4);
    const back = drawnVertices(eel).filter((_, at) => Math.abs(rest[at].z) < 1e-9 && rest[at].y >= 0);
    const length = back
      .slice(1)
      .reduce((sum, { x, z }, at) => sum + Math.hypot(x - back[at].x, z - back[at].z), 0);
    expect(length).toBeCloseTo(1, 2);
    expect(meshVolume(eel) / volume).toBeCloseTo(1, 2);
    expect(largestGap(drawnVertices(eel), rest)).toBeGreaterThan(0.1);
  });

  test.each([false, true])("turns the normals with the surface, sheared: %s", (shear) => {
    const eel = CreateEel("eel", {}, scene);
    createWave({ shear, sideways: vec(0, 1, 0) }).bend(eel, 1.4);
    const exact = [];
    VertexData.ComputeNormals(eel.getVerticesData("position"), eel.getIndices(), exact);
    const gaps = exact.map((value, at) => value - eel.getVerticesData("normal")[at]);
    expect(Math.hypot(...gaps) / Math.sqrt(gaps.length / 3)).toBeLessThan(0.03);
  });

  test("bends a mesh that is not updatable, spares its clone, and leaves the rest shape to the next wave", () => {
    const box = CreateBox("box", {}, scene);
    const [clone, rest] = [box.clone(), drawnVertices(box)];
    createWave().bend(box, 1.2);
    expect(largestGap(drawnVertices(box), rest)).toBeGreaterThan(0.1);
    expect(largestGap(drawnVertices(clone), rest)).toBe(0);
    createWave().bend(box, 0);
    expect(largestGap(drawnVertices(box), rest)).toBeLessThan(1e-6);
  });

  test.each([
    ["frequency", 3],
    ["amplitude", 0.02],
    ["turn", 1],
  ])("takes a new %s with no jump in place or speed, and reaches it", (name, value) => {
    const [wave, unchanged] = [createWave(), createWave()];
    wave.offsetAt(1, 7.3);
    wave[name] = value;
    expect(Math.abs(wave.offsetAt(1, 7.3001) - unchanged.offsetAt(1, 7.3001))).toBeLessThan(1e-6);
    const wanted = createWave({ [name]: value });
    const swing = (gait) => range(300).map((at) => gait.offsetAt(1, 12 + at / 300));
    const travel = (offsets) =>
      offsets.slice(1).reduce((sum, offset, at) => sum + Math.abs(offset - offsets[at]), 0);
    expect(peak(swing(wave))).toBeCloseTo(peak(swing(wanted)), 3);
    expect(travel(swing(wave))).toBeCloseTo(travel(swing(wanted)), 1);
  });

  test("runs the same whether a setting is given once or at every step, and after a look back", () => {
    const [once, often] = [createWave(), createWave()];
    once.offsetAt(1, 2);
    once.frequency = 2;
    for (const step of range(30)) {
      often.offsetAt(1, 2 + step / 100);
      often.frequency = 2;
      often.offsetAt(1, 2 + (step - 1) / 100);
    }
    expect(often.offsetAt(1, 2.4)).toBeCloseTo(once.offsetAt(1, 2.4), 10);
  });

  test.each([0, 0.01])("starts afresh with its present settings when time goes back to %f", (first) => {
    const settings = { frequency: 2, turn: 0.5, amplitude: 0.05 };
    const [used, fresh] = [createWave({ rampTime: 1 }), createWave({ rampTime: 1, ...settings })];
    used.offsetAt(1, 3.3);
    Object.assign(used, settings);
    for (const time of [first, 0.4, 3.5]) expect(used.offsetAt(1, time)).toBe(fresh.offsetAt(1, time));
  });
});

describe("a posed spine", () => {
  const distances = [0.1, 0.3, 0.55, 0.8];
  const restOf = (at) =>
    Matrix.Compose(
      vec(2, 2, 2),
      Quaternion.FromEulerAngles(at, 1 - at, 2 * at),
      vec(distances[at] - 0.5, 0, 0),
    );
  const localOf = (at, parent) => (parent < 0 ? restOf(at) : restOf(at).multiply(restOf(parent).invert()));

  function createNode(body, local, parent) {
    const node = new TransformNode("joint", scene);
    local.decomposeToTransformNode(node);
    node.parent = parent ?? body;
    return node;
  }
  const makers = {
    bones: (body, local, parent) => new Bone("bone", body.metadata, parent, local),
    nodes: createNode,
    "linked bones"(body, local, parent) {
      const bone = new Bone("bone", body.metadata, parent, local);
      bone.linkTransformNode(createNode(body, local, parent?.getTransformNode()));
      return bone;
    },
  };

  test.each(Object.keys(makers))("of %s with any axes lies on the wave under a moved body", (kind) => {
    const body = CreateEel("eel", {}, scene);
    body.metadata = new Skeleton("spine", "spine", scene);
    body.position.set(3, 2, 1);
    body.rotation.y = 1;
    body.scaling.z = -1;
    const joints = [];
    for (const at of range(4)) joints.push(makers[kind](body, localOf(at, at - 1), joints[at - 1]));
    const wave = createWave({ turn: 0.5 });
    for (const time of [0.7, 1.4]) wave.pose(body, joints.toReversed(), time);
    body.metadata.prepare(true);
    const toBody = body.computeWorldMatrix(true).clone().invert();
    for (const [at, joint] of joints.entries()) {
      const matrix =
        kind === "nodes" ? joint.computeWorldMatrix(true).multiply(toBody) : joint.getFinalMatrix();
      const carry = (s) =>
        Vector3.TransformCoordinates(vec(s - 0.5, 0, 0), restOf(at).invert().multiply(matrix));
      const next = distances[at + 1] ?? 1;
      expect(carry(distances[at]).z).toBeCloseTo(wave.offsetAt(distances[at], 1.4), 4);
      expect(Math.abs(carry(next).z - wave.offsetAt(next, 1.4))).toBeLessThan(0.005);
      expect(carry(next).y).toBeCloseTo(0, 4);
    }
  });
});

test("a foil heaves its pivot and raises its nose about it, in its rest axes under a moving parent", () => {
  const [parent, foil] = [new TransformNode("parent", scene), new TransformNode("foil", scene)];
  foil.parent = parent;
  foil.position.x = 1;
  foil.rotation.x = Math.PI / 2;
  const pivot = vec(-0.25, 0, 0);
  const gait = new HeaveAndPitch({ frequency: 2, heaveAmplitude: 0.3, pitchAmplitude: 0.5, pivot });
  gait.apply(foil, 1.125);
  expectNear(worldOf(foil, vec(-1.25, 0, 0)), vec(-0.25, 0, 0.3));
  parent.position.y = 5;
  gait.apply(foil, 1.5);
  expectNear(worldOf(foil, pivot), vec(0.75, 5, 0));
  expectNear(worldOf(foil, vec(-1.25, 0, 0)), vec(0.75 - Math.cos(0.5), 5, Math.sin(0.5)));
});

describe.each([
  ["right", 1],
  ["left", -1],
])("the %s wing's stroke", (side, sign) => {
  const [tip, nose] = [vec(0, 0, sign), vec(-1, 0, 0)];
  function poseAt(time, options) {
    const wing = new TransformNode("wing", scene);
    new WingStroke({ frequency: 1, strokeAmplitude: 1, pitchAmplitude: 0.6, side, ...options }).apply(
      wing,
      time,
    );
    return (point) => worldOf(wing, point);
  }

  test("starts at rest, and leads with its raised leading edge both ways", () => {
    expectNear(poseAt(0)(nose), nose);
    expectNear(poseAt(1)(nose), vec(-Math.sin(0.6), Math.cos(0.6), 0));
    expectNear(poseAt(1.25)(tip), vec(-Math.sin(1), 0, sign * Math.cos(1)));
    expectNear(poseAt(1.5)(nose), vec(Math.sin(0.6), Math.cos(0.6), 0));
  });

  test("tilts its plane, leaves it, and turns over early", () => {
    expectNear(
      poseAt(1.25, { strokePlaneAngle: Math.PI / 2 })(tip),
      vec(0, -Math.sin(1), sign * Math.cos(1)),
    );
    expect(poseAt(1.125, { deviationAmplitude: 0.2 })(tip).y).toBeCloseTo(Math.sin(0.2), 5);
    expectNear(poseAt(1.2, { pitchAdvance: 0.1 * Math.PI })(nose), vec(0, 1, 0));
  });
});

test.each([
  [() => new TravellingWave(), /options is missing/],
  [() => createWave({ frequency: NaN }), /frequency is NaN/],
  [() => createWave({ waveLength: 1 }), /Did you mean "wavelength"/],
  [() => createWave({ amplitude: (share) => 1 / share }), /amplitude\(0\) is Infinity/],
  [() => createWave({ forward: vec(0, 0, 1) }), /sideways is missing. Give a direction at right angles/],
  [() => (createWave().turn = "left"), /turn is "left"/],
  [() => createWave().offsetAt(0.5), /time is missing/],
  [() => createWave().bend(new TransformNode("empty", scene), 1), /Give a Mesh with vertices/],
  [() => createWave().pose(CreateBox("box", {}, scene), [], 1), /joints is an array/],
  [
    () => createWave().pose(CreateBox("box", {}, scene), [new TransformNode("a", scene)], 1),
    /"a" is not below/,
  ],
  [() => new HeaveAndPitch({ frequency: 1, rampTime: -1 }), /rampTime is -1/],
  [() => new HeaveAndPitch({ frequency: 1 }).apply(undefined, 1), /node is missing/],
  [() => new WingStroke({ frequency: 1 }), /strokeAmplitude is missing/],
])("bad input is refused by name: %#", (action, message) => {
  expect(action).toThrow(message);
});
