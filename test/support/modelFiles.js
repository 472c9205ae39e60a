// One box of 4 × 1 × 2, far from the origin, in each format that the model tunnel reads.
import { Buffer } from "node:buffer";

/** With y up. */
const POINTS = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) => [
  10 + 4 * (corner & 1),
  20 + ((corner >> 1) & 1),
  30 + 2 * (corner >> 2),
]);
const QUADS = [
  [0, 2, 3, 1],
  [4, 5, 7, 6],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 4, 6, 2],
  [1, 3, 7, 5],
];
const TRIANGLES = QUADS.flatMap(([a, b, c, d]) => [
  [a, b, c],
  [a, c, d],
]);
const FACETS = TRIANGLES.map((corners) =>
  corners.map((corner) => POINTS[corner]).map(([x, y, z]) => [x, -z, y]),
);

export const obj = [
  "# a box",
  "mtllib box.mtl",
  ...POINTS.map((point) => `v ${point.join(" ")}`),
  ...QUADS.map((corners) => `f ${corners.map((corner) => `${corner + 1}//1`).join(" ")}`),
  "",
].join("\n");

export const asciiStl = [
  "solid my box",
  ...FACETS.flatMap((facet) => [
    "facet normal 0 0 0",
    " outer loop",
    ...facet.map((point) => `  vertex ${point.join(" ")}`),
    " endloop",
    "endfacet",
  ]),
  "endsolid",
  "",
].join("\n");

const bytesOf = (array) => Buffer.from(array.buffer);

export const binaryStl = Buffer.concat([
  Buffer.from("solid, as some programs begin a binary file".padEnd(80)),
  bytesOf(Uint32Array.of(FACETS.length)),
  ...FACETS.flatMap((facet) => [bytesOf(Float32Array.of(0, 0, 0, ...facet.flat())), Buffer.alloc(2)]),
]);

export const gltfBuffer = Buffer.concat([
  bytesOf(Float32Array.from(POINTS.flat())),
  bytesOf(Uint16Array.from(TRIANGLES.flat())),
]);

export const gltf = (uri, more = {}) =>
  JSON.stringify({
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0, scale: [3, 3, 3] }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1, material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }],
    textures: [{ source: 0 }],
    images: [{ uri: "paint.png" }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 8, type: "VEC3", min: POINTS[0], max: POINTS[7] },
      { bufferView: 0, byteOffset: 96, componentType: 5123, count: 36, type: "SCALAR" },
    ],
    bufferViews: [{ buffer: 0, byteLength: gltfBuffer.length }],
    buffers: [{ uri, byteLength: gltfBuffer.length }],
    ...more,
  });

function createGlb() {
  const text = gltf();
  const json = Buffer.from(text.padEnd(4 * Math.ceil(text.length / 4)));
  const word = (value) => bytesOf(Uint32Array.of(value));
  const chunks = Buffer.concat([
    word(json.length),
    Buffer.from("JSON"),
    json,
    word(gltfBuffer.length),
    Buffer.from("BIN\0"),
    gltfBuffer,
  ]);
  return Buffer.concat([Buffer.from("glTF"), word(2), word(12 + chunks.length), chunks]);
}

export const glb = createGlb();

/** NACA's thickness of 12%, with its blunt trailing edge, about a parabola 2% high. */
const sideOf = (sign) =>
  Array.from({ length: 21 }, (_, index) => {
    const x = (1 - Math.cos((Math.PI * index) / 20)) / 2;
    const half = 0.6 * (0.2969 * x ** 0.5 - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1015 * x ** 4);
    return ` ${x.toFixed(5)}  ${(0.08 * x * (1 - x) + sign * half).toFixed(5)}`;
  });

/** The integral of that thickness, in square chords. */
export const SECTION_AREA = 0.08221;
export const selig = ["CAMBERED 12", ...sideOf(1).reverse(), ...sideOf(-1).slice(1), ""].join("\n");
export const lednicer = ["CAMBERED 12", "  21.  21.", "", ...sideOf(1), "", ...sideOf(-1), ""].join("\n");
