import { wgsl } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";

/** What differs from body to body and from frame to frame, so that all bodies share their pipelines. */
export const drawStruct = new Struct("Draw", {
  // From grid units to the space that is drawn in: the images of the axes and of the origin.
  x: "vec3f",
  firstNode: "u32",
  y: "vec3f",
  nodeCount: "u32",
  z: "vec3f",
  vertexCount: "u32",
  origin: "vec3f",
  dimensions: "u32",
  cellSize: "u32",
});

/** A cell at rest. With its edge matrix D from `frameOf`, a, b and c are the rows of det(D)·D⁻¹. */
export const cellStruct = new Struct("Cell", { nodes: "vec4u", a: "vec3f", b: "vec3f", c: "vec3f" });

/** A node's star: the run of `nodeCells` that lists the cells round it, and the sum of their det(D). */
export const starStruct = new Struct("Star", { start: "u32", end: "u32", size: "f32" });

/** A vertex at rest, in grid units. It lies `offset` from the point of its cell that the weights give. */
export const embeddingStruct = new Struct("Embedding", {
  nodes: "vec4u",
  weights: "vec4f",
  offset: "vec3f",
  normal: "vec3f",
  tangent: "vec4f",
});

/** Its fields are named as Babylon's vertex buffers are. */
export const vertexStruct = new Struct("Vertex", { position: "vec3f", normal: "vec3f", tangent: "vec4f" });

/** The bytes of a `mat3x3f`. */
export const GRADIENT_BYTES = 48;

const sharedWgsl = wgsl({ needs: ["draw", "motions"] })`
fn positionOf(node: u32) -> vec3f {
  let position = motions[draw.firstNode + node].position;
  return vec3f(position.xy, select(0.0, position.z, draw.dimensions == 3u));
}

/** Scaled first, since a mesh's units may be so far from the grid's that the square leaves f32. */
fn directionOf(vector: vec3f) -> vec3f {
  let largest = max(max(abs(vector.x), abs(vector.y)), abs(vector.z));
  if (largest == 0.0) {
    return vector;
  }
  return normalize(vector / largest);
}
`;

/** The deformation gradient at each node: the mean of those of the cells round it, by size. */
export const gradientsWgsl = wgsl({ imports: [sharedWgsl] })`
/** A cell's edges from its first node, made up to three by the z axis and the unit normal. */
fn frameOf(nodes: vec4u) -> mat3x3f {
  let first = positionOf(nodes.x);
  let a = positionOf(nodes.y) - first;
  let b = select(positionOf(nodes.z) - first, vec3f(0.0, 0.0, 1.0), draw.cellSize == 2u);
  let c = select(directionOf(cross(a, b)), positionOf(nodes.w) - first, draw.cellSize == 4u);
  return mat3x3f(a, b, c);
}

fn run(node: u32) {
  if (node >= draw.nodeCount) {
    return;
  }
  let star = stars[node];
  var sum = mat3x3f();
  for (var at = star.start; at < star.end; at++) {
    let cell = cells[nodeCells[at]];
    sum += frameOf(cell.nodes) * transpose(mat3x3f(cell.a, cell.b, cell.c));
  }
  gradients[node] = sum * (1.0 / star.size);
}
`;

/** Carries each vertex by its nodes, and its offset, normal and tangent by their interpolated gradient. */
export const verticesWgsl = wgsl({ imports: [sharedWgsl] })`
/** The inverse transpose, times the determinant. */
fn cofactors(map: mat3x3f) -> mat3x3f {
  return mat3x3f(cross(map[1], map[2]), cross(map[2], map[0]), cross(map[0], map[1]));
}

fn run(index: u32) {
  if (index >= draw.vertexCount) {
    return;
  }
  let embedding = embeddings[index];
  var position = vec3f();
  var gradient = mat3x3f();
  for (var corner = 0u; corner < draw.cellSize; corner++) {
    position += embedding.weights[corner] * positionOf(embedding.nodes[corner]);
    gradient += embedding.weights[corner] * gradients[embedding.nodes[corner]];
  }
  if (draw.dimensions == 2u) {
    gradient[2] = vec3f(0.0, 0.0, 1.0);
  }
  position += gradient * embedding.offset;

  let placement = mat3x3f(draw.x, draw.y, draw.z);
  let mirror = sign(dot(directionOf(draw.x), cross(directionOf(draw.y), directionOf(draw.z))));
  let toDrawn = placement * gradient;
  vertices[index] = Vertex(
    placement * position + draw.origin,
    mirror * directionOf(cofactors(toDrawn) * embedding.normal),
    vec4f(directionOf(toDrawn * embedding.tangent.xyz), mirror * embedding.tangent.w),
  );
}
`;
