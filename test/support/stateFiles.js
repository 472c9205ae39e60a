import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { deflateSync, inflateSync } from "node:zlib";

const FIXTURES = new URL("../headless/fixtures/", import.meta.url);

export const readFixture = (name) => readFileSync(new URL(name, FIXTURES));

/** The reference scenes that have a state of this format version. */
export const listFixtures = (version) =>
  readdirSync(new URL(`version${version}`, FIXTURES)).flatMap(
    (file) => /^(.*)\.state$/.exec(file)?.[1] ?? [],
  );

/** A scene's state, and what `observeAsync` gave on saving it and some frames later. */
export const openFixture = (version, name) => ({
  state: readFixture(`version${version}/${name}.state`),
  ...JSON.parse(readFixture(`version${version}/${name}.json`)),
});

export const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** A file with a sound checksum, written from the format's description alone. */
export function seal(
  content,
  { version = 1, length = content.length, compressed = deflateSync(content) } = {},
) {
  const sealed = Buffer.concat([
    Buffer.from("BIFSTATE"),
    words(version, length, compressed.length),
    compressed,
  ]);
  return Buffer.concat([sealed, createHash("sha256").update(sealed).digest()]);
}

/** Takes a file apart, from the format's description alone. `sealTree` puts other JSON before its floats. */
export function unseal(bytes) {
  const file = Buffer.from(bytes);
  const version = file.readUInt32LE(8);
  const content = inflateSync(file.subarray(20, -32));
  const jsonEnd = 4 + content.readUInt32LE(0);
  function sealTree(tree) {
    const json = Buffer.from(JSON.stringify(tree));
    const floats = content.subarray(jsonEnd + (-jsonEnd & 3));
    return seal(Buffer.concat([words(json.length), json, Buffer.alloc(-json.length & 3), floats]), {
      version,
    });
  }
  return { version, content, sealTree, readTree: () => JSON.parse(content.subarray(4, jsonEnd)) };
}

/** The keys that lead to each value in a tree. */
export const pathsOf = (value) =>
  typeof value === "object" && value
    ? Object.keys(value).flatMap((key) => [[key], ...pathsOf(value[key]).map((path) => [key, ...path])])
    : [];
