// One box, as the many meshes that it can arrive as.
import "@babylonjs/core/Meshes/instancedMesh.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { createBox } from "./bodies.js";
import { range, vec } from "./measures.js";

/** In m. */
export const BOX_SIDES = vec(1, 0.75, 0.875);

/** One of the box's six faces, as a grid of `tiles`² quads. */
function faceData(face, tiles) {
  const axis = face >> 1;
  const side = face % 2 === 0 ? -1 : 1;
  const sides = BOX_SIDES.asArray();
  const data = Object.assign(new VertexData(), { positions: [], indices: [] });
  for (const row of range(tiles + 1)) {
    for (const column of range(tiles + 1)) {
      const local = [side / 2, side * (row / tiles - 0.5), column / tiles - 0.5];
      data.positions.push(...sides.map((length, index) => length * local[(index + 3 - axis) % 3]));
      const first = row * (tiles + 1) + column;
      const next = first + tiles + 1;
      if (row < tiles && column < tiles) data.indices.push(first, first + 1, next, first + 1, next + 1, next);
    }
  }
  return data;
}

function meshOf(scene, data) {
  const mesh = new Mesh("part", scene);
  data.applyToMesh(mesh);
  return mesh;
}

/** The box in 12·`tiles`² triangles. */
export function createTiledBox(scene, tiles) {
  const [first, ...others] = range(6).map((face) => faceData(face, tiles));
  return meshOf(scene, first.merge(others, true));
}

/** An empty mesh with these children. */
export function group(scene, children) {
  const root = new Mesh("group", scene);
  for (const child of children) child.parent = root;
  return root;
}

const edited = (edit) => (scene) => {
  const mesh = createBox(scene, BOX_SIDES);
  edit(mesh);
  return mesh;
};

const underParent = (scaling) => (scene) => {
  const mesh = createBox(scene, BOX_SIDES.divide(vec(...scaling.asArray().map(Math.abs))));
  mesh.parent = new TransformNode("parent", scene);
  mesh.parent.scaling = scaling.clone();
  return mesh;
};

/** Each makes the box round the origin, and returns the mesh to hand to `addBody`. */
export const boxVariants = {
  "split at its seams": (scene) => createBox(scene, BOX_SIDES),
  welded: edited((mesh) => mesh.forceSharedVertices()),
  "not indexed": edited((mesh) => mesh.convertToUnIndexedMesh()),
  "flat-shaded": edited((mesh) => mesh.convertToFlatShadedMesh()),
  "inside out": edited((mesh) => mesh.flipFaces(true)),
  "double-sided": (scene) => createBox(scene, BOX_SIDES, undefined, { sideOrientation: Mesh.DOUBLESIDE }),
  "with degenerate and doubled triangles": edited((mesh) => {
    const indices = Array.from(mesh.getIndices());
    mesh.setIndices([...indices, ...indices.slice(0, 9), 0, 0, 1, 2, 2, 2]);
  }),
  "under a mirrored parent": underParent(vec(1, 1, -1)),
  "under a stretched parent": underParent(vec(5, 0.2, 1)),
  "with a pivot"(scene) {
    const pivot = vec(0.3, -0.2, 0.1);
    const mesh = createBox(scene, BOX_SIDES.scale(0.5), pivot);
    mesh.setPivotPoint(pivot);
    mesh.scaling.setAll(2);
    return mesh;
  },
  "as a child mesh for each face": (scene) =>
    group(
      scene,
      range(6).map((face) => meshOf(scene, faceData(face, 1))),
    ),
  "as two overlapping parts": (scene) =>
    group(
      scene,
      [-0.15, 0.15].map((x) =>
        createBox(scene, BOX_SIDES.multiplyByFloats(0.7, 1, 1), vec(x * BOX_SIDES.x, 0, 0)),
      ),
    ),
  "with a small hole"(scene) {
    const mesh = createTiledBox(scene, 9);
    const middleQuad = 40;
    mesh.setIndices(Array.from(mesh.getIndices()).filter((_, index) => Math.floor(index / 6) !== middleQuad));
    return mesh;
  },
  "as an instance"(scene) {
    const instance = createBox(scene, BOX_SIDES, vec(0, 50, 0)).createInstance("instance");
    instance.position.setAll(0);
    return instance;
  },
  "as a thin instance"(scene) {
    const mesh = createBox(scene, BOX_SIDES.scale(0.5), vec(0, 1, 0));
    mesh.thinInstanceAdd(Matrix.Scaling(2, 2, 2).multiply(Matrix.Translation(0, -1, 0)));
    return mesh;
  },
  "in 500,000 triangles": (scene) => createTiledBox(scene, 204),
};
