// Points moved by the GPU, against Babylon's own skinning and morphing on the CPU.
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { GpuContext } from "../../../dist/src/gpu/gpuContext.js";
import { Deformer } from "../../../dist/src/immersed/deform/deformer.js";
import { pointStruct } from "../../../dist/src/immersed/points.js";
import { peak } from "../../support/scenes/measures.js";
import { createArm, createBalloon, createFlag } from "../../unit/meshAnimated.js";
import { bind, drawnVertices, largestGap, poseOf, sourceOf, UNIT } from "../../unit/meshScene.js";
import { distance, sum } from "../../unit/shapes.js";

const largest = (items, valueOf) => items.reduce((most, ...item) => Math.max(most, valueOf(...item)), 0);
const ends = (points) => points.map(({ position, shift }) => position.add(shift));
const largestShift = (points) => largest(points, ({ shift }) => shift.length());
const pointsOf = ({ markers, innerPoints }) => [...markers, ...innerPoints];

/** Holds the points of some bodies as the solver does, and runs `use` on them. */
async function withPointsAsync(engine, dimensions, bindings, use) {
  const gpu = new GpuContext(engine);
  const kinds = ["markers", "innerPoints"];
  const buffers = kinds.map((kind) => gpu.buffer(kind, pointStruct.bytes));
  const deformer = new Deformer(gpu, dimensions, ...buffers);
  const first = (kind, body) => sum(bindings.slice(0, body), ({ shape }) => shape[kind].length);
  const write = () => {
    kinds.forEach((kind, index) => {
      const points = bindings.flatMap(({ shape }) => shape[kind]);
      const records = pointStruct.allocate(points.length);
      points.forEach(({ position, normal = [0, 0, 0], area, volume }, at) =>
        pointStruct.write(records, at, { position, normal, weight: area ?? volume }),
      );
      buffers[index].reserve(records.byteLength);
      buffers[index].write(records);
    });
    const bodies = bindings.map(({ rig }, body) => {
      return { rig, firstMarker: first("markers", body), firstInnerPoint: first("innerPoints", body) };
    });
    deformer.setBodies(bodies.filter(({ rig }) => rig));
  };
  const readAsync = async () => {
    const data = await Promise.all(buffers.map((buffer) => buffer.readAsync()));
    const readKind = (shape, body, kind, index) =>
      shape[kind].map((_, at) => {
        const read = (field) => pointStruct.read(data[index], first(kind, body) + at, field);
        const [position, shift, normal] = ["position", "shift", "normal"].map((field) =>
          Vector3.FromArray(read(field)),
        );
        return { position, shift, normal, weight: read("weight")[0] };
      });
    return bindings.map(({ shape }, body) =>
      Object.fromEntries(kinds.map((kind, index) => [kind, readKind(shape, body, kind, index)])),
    );
  };
  try {
    await gpu.compileAsync();
    write();
    return await use({ gpu, deformer, write, readAsync });
  } finally {
    gpu.dispose();
  }
}

/** From the world to a source's frame, in cells. */
function toBodyFrame(source) {
  const { position, rotation } = poseOf(source);
  return Matrix.Compose(new Vector3(UNIT, UNIT, UNIT), rotation, position).invert();
}

/** Compares markers with the triangles that Babylon draws. */
function compareSurface(mesh, source, { shape, soup }, markers) {
  const vertices = drawnVertices(mesh, mesh.computeWorldMatrix(true).multiply(toBodyFrame(source)));
  const cornersOf = (triangle) => [0, 1, 2].map((corner) => vertices[soup.indices[3 * triangle + corner]]);
  const across = ([a, b, c]) => b.subtract(a).cross(c.subtract(a));
  const area = sum([...Array(soup.indices.length / 3).keys()], (at) => across(cornersOf(at)).length() / 2);
  const places = ends(markers);
  const gaps = shape.markers.map(({ triangle, barycentric, position, surfacePoint }, index) => {
    const depth = distance(position, surfacePoint);
    // The centre of a patch may lie a little beside the triangle that it follows.
    const foot = [0, 1, 2].map((axis) =>
      sum([0, 1, 2], (at) => barycentric[at] * soup.positions[3 * soup.indices[3 * triangle + at] + axis]),
    );
    const [a, b, c] = cornersOf(triangle).map((corner, at) => corner.scale(barycentric[at]));
    const surfaced = places[index].add(markers[index].normal.scale(depth));
    return Math.abs(Vector3.Distance(a.add(b).add(c), surfaced) - distance(foot, surfacePoint));
  });
  const turns = shape.markers.map(({ triangle }, index) => {
    return 1 - Math.abs(across(cornersOf(triangle)).normalize().dot(markers[index].normal));
  });
  const { name } = mesh;
  return [
    // A marker rides on the point of its triangle that is nearest to it. Where its normal leans from the triangle's, that
    // is beside the point from which it was retracted. The skin between the two stretches, and the marker's offset does
    // not. On the arm a lean of 8° parts them by 0.07 cell, and leaves a gap of 0.029.
    { label: `${name}: distance from the drawn surface, cells`, measured: peak(gaps), atMost: 0.04 },
    {
      label: `${name}: the same, where the normals agree to 2°`,
      measured: peak(gaps.filter((_, index) => turns[index] < 1 - Math.cos(Math.PI / 90))),
      atMost: 0.01,
    },
    { label: `${name}: 1 − cosine to the drawn normal`, measured: peak(turns), atMost: 0.03 },
    {
      label: `${name}: area`,
      measured: sum(markers, ({ weight }) => weight),
      reference: area,
      tolerance: 0.005,
    },
  ];
}

function followsMeshesAsync({ engine, createScene }) {
  const scene = createScene();
  const animated = [createArm, createBalloon, createFlag].map((create) => create(scene));
  animated[0].mesh.scaling.set(-1.1, 1, 0.9);
  animated[0].pose(-0.3);
  const sources = animated.map(({ mesh, options }) => sourceOf(mesh, options));
  const bindings = [CreateBox("rigid", { size: 0.4 }, scene)]
    .map((mesh) => sourceOf(mesh))
    .concat(sources)
    .map((source) => bind(source));
  return withPointsAsync(engine, 3, bindings, async ({ deformer, readAsync }) => {
    const before = await readAsync();
    for (const { mesh, pose } of animated) {
      pose(1);
      mesh.position.set(1, 2, 3);
      mesh.rotation.set(0.4, 0.5, 0.6);
    }
    const bounds = bindings.map(({ rig }) => rig?.capture());
    deformer.advance();
    const after = await readAsync();
    const built = bindings.flatMap(({ shape }) =>
      pointsOf(shape).map(({ position }) => Vector3.FromArray(position)),
    );
    const starts = after.flatMap(pointsOf).map(({ position }) => position);
    return [
      {
        label: "points start as built",
        measured: largestGap(ends(before.flatMap(pointsOf)), built),
        atMost: 1e-3,
      },
      { label: "the step starts there", measured: largestGap(starts, built), atMost: 1e-3 },
      { label: "the rigid body's shift", measured: largestShift(pointsOf(after[0])), equals: 0 },
      ...animated.flatMap(({ mesh }, index) => [
        ...compareSurface(mesh, sources[index], bindings[index + 1], after[index + 1].markers),
        {
          label: `${mesh.name}: bound over the largest shift`,
          measured: bounds[index + 1] / largestShift(after[index + 1].markers),
          atLeast: 0.999,
          atMost: 1.6,
        },
      ]),
    ];
  });
}

/** A fine sphere turns as a child, or by edits of its vertices. Every point must turn with it. */
async function turnsRigidlyAsync({ engine, createScene }, dimensions, byEdits) {
  const scene = createScene();
  const root = new TransformNode("root", scene);
  const rotor = CreateSphere("rotor", { segments: 40, diameterX: 1.4, updatable: true }, scene);
  rotor.parent = root;
  rotor.position.z = dimensions === 2 ? 0.13 : 0;
  const binding = bind(sourceOf(root, { dimensions, deforming: true }));
  const turn = dimensions === 2 ? Matrix.RotationZ(2) : Matrix.RotationYawPitchRoll(1, 2, 0.5);
  return withPointsAsync(engine, dimensions, [binding], async ({ deformer, readAsync }) => {
    if (byEdits)
      rotor.updateVerticesData(
        "position",
        drawnVertices(rotor, turn).flatMap((point) => point.asArray()),
      );
    else rotor.rotation = dimensions === 2 ? new Vector3(0, 0, 2) : new Vector3(2, 1, 0.5);
    binding.rig.capture();
    deformer.advance();
    const [moved] = await readAsync();
    const turned = (vector) => Vector3.TransformNormal(Vector3.FromArray(vector), turn);
    const { markers } = binding.shape;
    const gaps = [
      largestGap(
        ends(pointsOf(moved)),
        pointsOf(binding.shape).map(({ position }) => turned(position)),
      ),
      largestGap(
        moved.markers.map(({ normal }) => normal),
        markers.map(({ normal }) => turned(normal)),
      ),
      largest(markers, ({ area }, index) => Math.abs(moved.markers[index].weight - area)),
    ];
    const label = `${dimensions}D, ${byEdits ? "edited" : "child"}: error in place, normal or area`;
    return [{ label, measured: Math.max(...gaps), atMost: 1e-3 }];
  });
}

function swellsInPlaneAsync({ engine, createScene }) {
  const { mesh, pose } = createBalloon(createScene());
  mesh.rotation.set(0.4, 0.5, 0.6);
  const binding = bind(sourceOf(mesh, { dimensions: 2 }));
  return withPointsAsync(engine, 2, [binding], async ({ deformer, readAsync }) => {
    pose(1);
    binding.rig.capture();
    deformer.advance();
    const [moved] = await readAsync();
    const offPlane = largest(pointsOf(moved), ({ position, shift, normal }) =>
      Math.hypot(position.z, shift.z, normal.z),
    );
    return [
      {
        label: "perimeter",
        measured: sum(moved.markers, ({ weight }) => weight),
        reference: 12 * Math.PI,
        tolerance: 0.005,
      },
      {
        label: "radius",
        measured: largest(ends(moved.markers), (end) => end.length()),
        reference: 5.5,
        tolerance: 0.005,
      },
      { label: "off the plane", measured: offPlane, equals: 0 },
    ];
  });
}

function splitsStepsAsync({ engine, createScene }) {
  const { mesh, pose } = createBalloon(createScene());
  const binding = bind(sourceOf(mesh));
  return withPointsAsync(engine, 3, [binding], async ({ gpu, deformer, write, readAsync }) => {
    const stepAsync = async (share) => (deformer.advance(share), pointsOf((await readAsync())[0]));
    pose(1);
    binding.rig.capture();
    const quarter = await stepAsync(0.25);
    const left = binding.rig.capture();
    await gpu.restoreAsync();
    write();
    const restored = pointsOf((await readAsync())[0]);
    write();
    const rest = await stepAsync(1);
    pose(NaN);
    binding.rig.capture();
    const still = await stepAsync(1);
    const startGap = (points, earlier) =>
      largestGap(
        points.map(({ position }) => position),
        ends(earlier),
      );
    return [
      { label: "a quarter's shift", measured: largestShift(quarter), reference: 0.25, tolerance: 0.01 },
      { label: "the bound on the rest", measured: left, reference: 0.75, tolerance: 0.01 },
      { label: "new buffers keep the shape", measured: startGap(restored, quarter), atMost: 1e-4 },
      { label: "and have no shift", measured: largestShift(restored), equals: 0 },
      { label: "the rest's shift", measured: largestShift(rest), reference: 0.75, tolerance: 0.01 },
      { label: "a step starts where the last ended", measured: startGap(still, rest), atMost: 1e-5 },
      { label: "a NaN weight moves nothing", measured: largestShift(still), atMost: 1e-5 },
    ];
  });
}

export default [
  {
    name: "deformFollows",
    title: "markers follow bones, morph targets and edited vertices",
    run: followsMeshesAsync,
  },
  {
    name: "deformTurns",
    title: "a part that turns carries its markers and inner points rigidly",
    async run(context) {
      const rows = [];
      for (const dimensions of [2, 3]) {
        for (const byEdits of [false, true])
          rows.push(...(await turnsRigidlyAsync(context, dimensions, byEdits)));
      }
      return rows;
    },
  },
  {
    name: "deformFlat",
    title: "in 2D markers stay in the plane and keep their depth",
    run: swellsInPlaneAsync,
  },
  { name: "deformSteps", title: "split steps and rewritten buffers make no jump", run: splitsStepsAsync },
];
