import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateCylinderVertexData } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { wgsl } from "../../../src/gpu/module.js";
import { createViewMaterial, outputColorWgsl } from "../viewMesh.js";
import { axesByFlowSpeed, type ViewSource } from "../viewSource.js";

/** Of a rake, the line of points from which streamlines start. In m, world space. */
export interface Ends {
  readonly from: Vector3;
  readonly to: Vector3;
}

/** The bar's thickness over the box's diagonal. */
const THICKNESS = 0.008;
/** The pointer finds a bar this many times thicker, so that a finger can take it. */
const GRIP = 5;
/** The default rake spans this share of the box, and stands this share of it upstream of the centre. */
const SPAN = 0.6;
const UPSTREAM = 0.42;

const vertexSource = wgsl()`
attribute position: vec3f;
attribute normal: vec3f;
uniform worldViewProjection: mat4x4f;
varying shade: f32;

@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  const THINNING = vec3f(1.0 / ${GRIP}, 1.0, 1.0 / ${GRIP});
  vertexOutputs.position = uniforms.worldViewProjection * vec4f(vertexInputs.position * THINNING, 1.0);
  let across = (uniforms.worldViewProjection * vec4f(vertexInputs.normal, 0.0)).xyw;
  vertexOutputs.shade = 0.95 - 0.4 * length(across.xy) / length(across);
}
`;

const fragmentSource = wgsl({ imports: [outputColorWgsl] })`
varying shade: f32;

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  fragmentOutputs.color = vec4f(outputColor(fragmentInputs.shade * vec3f(1.0, 1.0, 1.05)), 1.0);
}
`;

/** A line across the stream near its inlet, upright if it can be. In still fluid it passes through the centre. */
export function defaultRake(source: ViewSource): Ends {
  const { flow, grid, box } = source;
  const size = Vector3.FromArray(grid.size);
  const along = axesByFlowSpeed(source).at(-1) === 1 && flow.y !== 0 ? Vector3.Right() : Vector3.Up();
  const middle = flow.normalizeToNew().multiplyInPlace(size).scaleInPlace(-UPSTREAM).addInPlace(box.center);
  const half = along.multiplyInPlace(size).scaleInPlace(SPAN / 2);
  return { from: middle.subtract(half), to: middle.add(half) };
}

/** A bar that the pointer can drag. It owns its material. */
export function createRake(source: ViewSource, { from, to }: Ends): Mesh {
  const { scene, grid } = source;
  const material = createViewMaterial(source, "rake", {
    vertexSource,
    fragmentSource,
    attributes: ["position", "normal"],
  });
  const rake = new Mesh(material.name, scene);
  CreateCylinderVertexData({ height: 1, diameter: 1, tessellation: 12 }).applyToMesh(rake);
  rake.material = material;
  rake.doNotSerialize = true;
  rake.onDisposeObservable.add(() => material.dispose());

  const line = to.subtract(from);
  const width = GRIP * THICKNESS * Math.hypot(...grid.size.slice(0, grid.dimensions));
  rake.position = Vector3.Center(from, to);
  rake.scaling.set(width, Math.max(line.length(), 1e-6 * width), width);
  const direction = line.length() > 0 ? line.normalize() : Vector3.Up();
  rake.rotationQuaternion = Quaternion.FromUnitVectorsToRef(Vector3.Up(), direction, new Quaternion());
  import("../handles.js")
    .then(({ makeDraggable }) => makeDraggable(rake, grid.dimensions))
    .catch((error: unknown) => source.report(error));
  return rake;
}
