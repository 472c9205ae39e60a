import { Matrix, Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { range, vec } from "./measures.js";

/** In the file's own units. */
const LENGTH = 40;
const [JOINTS, RINGS, SIDES, KEYS] = [8, 16, 8, 24];
const COMPONENTS = { SCALAR: 1, VEC3: 3, VEC4: 4, MAT4: 16 };

/** The place along z of a share of the length from the nose. */
const zOf = (share) => LENGTH * (0.5 - share);

/** The angle of a bone about y. The wave runs to the tail once a second, and starts bent. */
const angleOf = (joint, time) =>
  joint < 0 ? 0 : (0.3 + 0.04 * joint) * Math.sin(2 * Math.PI * ((1.25 * joint) / JOINTS - time));

function createSkin() {
  const vertices = range((RINGS + 1) * SIDES).map((vertex) => {
    const [share, around] = [Math.floor(vertex / SIDES) / RINGS, (2 * Math.PI * vertex) / SIDES];
    const girth = share % 1 === 0 ? 0 : LENGTH * Math.sin(Math.PI * share) ** 0.4;
    const along = Math.min(Math.max(JOINTS * share - 0.5, 0), JOINTS - 1);
    const joint = Math.min(Math.floor(along), JOINTS - 2);
    return {
      position: [
        0.07 * (1 - 0.7 * share) * girth * Math.cos(around),
        0.12 * girth * Math.sin(around),
        zOf(share),
      ],
      joints: [joint, joint + 1, 0, 0],
      weights: [1 - (along - joint), along - joint, 0, 0],
    };
  });
  const indices = range(RINGS * SIDES).flatMap((corner) => {
    const next = corner - (corner % SIDES) + ((corner + 1) % SIDES);
    return [corner, corner + SIDES, next, next, corner + SIDES, next + SIDES];
  });
  return { vertices, indices };
}

/**
 * A data URL of a closed glTF fish 40 units long, with its nose to +z and its back to +y. Its joints are named
 * `spine0` to `spine7`, and its clip `swim` lasts 1 s.
 */
export function createRiggedFishUrl() {
  const [buffers, bufferViews, accessors] = [[], [], []];
  function store(type, values, extras) {
    const { byteLength } = values;
    const base64 = btoa(String.fromCharCode(...new Uint8Array(values.buffer)));
    buffers.push({ byteLength, uri: `data:application/octet-stream;base64,${base64}` });
    bufferViews.push({ buffer: accessors.length, byteLength });
    const componentType = values instanceof Float32Array ? 5126 : 5123;
    const count = values.length / COMPONENTS[type];
    return accessors.push({ bufferView: accessors.length, type, count, componentType, ...extras }) - 1;
  }
  const floats = (type, rows, extras) => store(type, Float32Array.from(rows.flat()), extras);

  const { vertices, indices } = createSkin();
  const attributes = {
    POSITION: floats(
      "VEC3",
      vertices.map(({ position }) => position),
    ),
    JOINTS_0: store("VEC4", Uint16Array.from(vertices.flatMap(({ joints }) => joints))),
    WEIGHTS_0: floats(
      "VEC4",
      vertices.map(({ weights }) => weights),
    ),
  };
  const joints = range(JOINTS);
  const spine = joints.map((joint) => ({
    name: `spine${joint}`,
    translation: [0, 0, joint === 0 ? zOf(0) : -LENGTH / JOINTS],
    children: joint + 1 < JOINTS ? [joint + 1] : undefined,
  }));
  const binds = joints.map((joint) => [...Matrix.Translation(0, 0, -zOf(joint / JOINTS)).m]);
  const times = range(KEYS + 1).map((key) => key / KEYS);
  const input = floats("SCALAR", times, { min: [0], max: [1] });
  const bendOf = (joint, time) =>
    Quaternion.RotationAxis(vec(0, 1, 0), angleOf(joint, time) - angleOf(joint - 1, time)).asArray();
  const swim = {
    name: "swim",
    samplers: joints.map((joint) => ({
      input,
      output: floats(
        "VEC4",
        times.map((time) => bendOf(joint, time)),
      ),
    })),
    channels: joints.map((joint) => ({ sampler: joint, target: { node: joint, path: "rotation" } })),
  };
  return `data:${JSON.stringify({
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: [0, JOINTS] }],
    nodes: [...spine, { name: "skin", mesh: 0, skin: 0 }],
    meshes: [{ primitives: [{ attributes, indices: store("SCALAR", Uint16Array.from(indices)) }] }],
    skins: [{ joints, inverseBindMatrices: floats("MAT4", binds) }],
    animations: [swim],
    buffers,
    bufferViews,
    accessors,
  })}`;
}
