// The fixtures are box.geo as Gmsh 4.8.4 meshes it, saved by Gmsh, VTK 9.1.0 and GTS 0.7.6.
import { readdirSync, readFileSync } from "node:fs";
import { deflateSync, gzipSync } from "node:zlib";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import fc from "fast-check";
import { checkSoftOptions } from "../../dist/plugin/soft/softSettings.js";
import { CreateMeshFromCells } from "../../dist/plugin/formats/meshFromCells.js";
import { ReadGts, ReadTetrahedraAsync } from "../../dist/plugin/formats/readMesh.js";
import { FluidError } from "../../dist/src/fluidError.js";
import { buildNetwork } from "../../dist/src/structure/network/buildNetwork.js";
import { createScene } from "./meshScene.js";
import { finish } from "../../dist/src/immersed/shape/slices.js";

const FOLDER = new URL("fixtures/meshes/", import.meta.url);
const SOLIDS = readdirSync(FOLDER).filter((name) => /\.(msh|vtk|vtu)$/.test(name));
const TEXTS = ["gmsh22.msh", "gmsh40.msh", "gmsh41.msh", "vtk42.vtk", "vtk51.vtk", "ascii.vtu", "box.gts"];
const BOX = { volume: 2 * 1 * 0.5, center: new Vector3(1, 0.5, 0.25), nodes: 23, cells: 48, faces: 40 };

const bytesOf = (name) => readFileSync(new URL(name, FOLDER));
const textOf = (name) => bytesOf(name).toString();
const readAsync = async (name, file = bytesOf(name)) =>
  name.endsWith(".gts") ? ReadGts(file) : ReadTetrahedraAsync(file);
const arraysOf = ({ positions, cells, tags, indices }) => ({ positions, cells, tags, indices });
const groupsOf = (list, size) =>
  Array.from({ length: list.length / size }, (_, at) => Array.from(list.slice(size * at, size * (at + 1))));
const cornersOf = (positions, indices, size) =>
  groupsOf(indices, size).map((nodes) => nodes.map((node) => Vector3.FromArray(positions, 3 * node)));
const tetrahedraOf = ({ positions, cells }) => cornersOf(positions, cells, 4);
const sixVolumes = ([a, b, c, d]) => b.subtract(a).cross(c.subtract(a)).dot(d.subtract(a));
const volumeOf = (tetrahedra) => tetrahedra.reduce((sum, corners) => sum + sixVolumes(corners) / 6, 0);
/** Signed by the winding. */
const enclosed = (positions, indices) =>
  volumeOf(cornersOf(positions, indices, 3).map((corners) => [Vector3.Zero(), ...corners]));
const shapeOf = (mesh) => tetrahedraOf(mesh).map(String).sort();

async function expectRefusalAsync(reading, message, code = "INVALID_MESH") {
  const error = await reading.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(FluidError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
}

function expectOutwardBox(scene, positions, indices, normals) {
  const built = CreateBox("built", { width: 2, height: 1, depth: 0.5 }, scene);
  const wanted = enclosed(built.getVerticesData("position"), built.getIndices());
  expect(enclosed(positions, indices)).toBeCloseTo(wanted, 12);
  expect([positions.length / 3, indices.length / 3]).toEqual([BOX.nodes - 1, BOX.faces]);
  groupsOf(normals, 3).forEach((parts, vertex) => {
    const normal = Vector3.FromArray(parts);
    expect(normal.length()).toBeCloseTo(1, 5);
    expect(normal.dot(Vector3.FromArray(positions, 3 * vertex).subtract(BOX.center))).toBeGreaterThan(0);
  });
}

describe("files that the programs wrote", () => {
  test.each(SOLIDS)("%s holds the box's volume, in the same cells", async (name) => {
    const mesh = await readAsync(name);
    expect([mesh.positions.length / 3, mesh.cells.length / 4]).toEqual([BOX.nodes, BOX.cells]);
    expect(volumeOf(tetrahedraOf(mesh))).toBeCloseTo(BOX.volume, 12);
    expect(shapeOf(mesh)).toEqual(shapeOf(await readAsync("gmsh22.msh")));
    const groups = tetrahedraOf(mesh).map((corners) => (corners.some(({ x }) => x < 1) ? 7 : 8));
    expect(Array.from(mesh.tags)).toEqual(name.endsWith(".msh") ? groups : groups.fill(0));
  });

  test("a GTS surface faces outward, as Babylon's own box does", () => {
    const { positions, indices, normals } = ReadGts(bytesOf("box.gts"));
    expectOutwardBox(createScene(), positions, indices, normals);
  });

  test.each([
    ["hexahedron.msh", /line 17: .*hexahedron.*without Recombine/],
    ["hexahedron.vtk", /line 19: .*hexahedron.*Tetrahedralize/],
    ["lz4.vtu", /LZ4.*ZLib or None/],
    ["lzma.vtu", /LZMA.*ZLib or None/],
    ["surface.msh", /no tetrahedra.*gmsh -3/],
    ["version1.msh", /line 1: .*version 1.*msh41/],
  ])("%s is refused with the cure", (name, message) =>
    expectRefusalAsync(readAsync(`refused/${name}`), message),
  );
});

describe("files as people save them", () => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
  const VARIANTS = {
    "a string": (text) => text,
    "an ArrayBuffer": (text) => new Uint8Array(Buffer.from(text)).buffer,
    "a view into a larger buffer": (text) => Buffer.from(`xyz${text}xyz`).subarray(3, -3),
    "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
    "UTF-16 LE": utf16,
    "UTF-16 BE": (text) => utf16(text).swap16(),
    CRLF: (text) => text.replaceAll("\n", "\r\n"),
    CR: (text) => text.replaceAll("\n", "\r"),
    tabs: (text) => text.replaceAll(" ", "\t"),
    "blank lines and stray space": (text) => `\n${text.replaceAll("\n", " \n\n  ")}`,
    "no blank lines or final newline": (text) => text.replace(/\n+/g, "\n").trimEnd(),
    "Fortran's exponents": (text) => text.replace(/(?<=\s)0\.5(?=\s)/g, "+5.0D-01"),
  };

  test.each(Object.keys(VARIANTS))("%s changes nothing", async (variant) => {
    for (const name of [...TEXTS, "inline-zlib.vtu", "base64.vtu"]) {
      const plain = await readAsync(name);
      const varied = await readAsync(name, VARIANTS[variant](textOf(name)));
      expect(arraysOf(varied)).toEqual(arraysOf(plain));
    }
  });

  test.each([
    ["lower-case keywords", "vtk51.vtk", (text) => text.toLowerCase()],
    ["upper-case types", "vtk42.vtk", (text) => text.toUpperCase()],
    ["a blank title", "vtk42.vtk", (text) => text.replace("vtk output", "")],
    ["a title like a keyword", "vtk42.vtk", (text) => text.replace("vtk output", "BINARY")],
    ["unknown sections", "gmsh41.msh", (text) => `$Comments\n$Nodes\n$EndComments\n${text}$Mine\n$EndMine`],
    ["single quotes", "ascii.vtu", (text) => text.replaceAll('"', "'")],
    ["comments among numbers", "ascii.vtu", (text) => text.replaceAll("\n", "<!-- <Piece> -->\n")],
  ])("%s change nothing", async (_, name, vary) => {
    expect(await readAsync(name, vary(textOf(name)))).toEqual(await readAsync(name));
  });

  test("GTS's comments and extra columns change nothing", () => {
    const text = textOf("box.gts");
    const varied = `# A box\n! of ours\n${text.replaceAll("\n", " 0.1 red # note\n")}# The end`;
    expect(ReadGts(varied).indices).toEqual(ReadGts(text).indices);
  });

  test("a big-endian Gmsh file is read by its mark", async () => {
    const integers = (...values) => Buffer.from(Int32Array.from(values).buffer).swap32();
    const node = (tag, ...point) => [integers(tag), Buffer.from(Float64Array.from(point).buffer).swap64()];
    const parts = [
      ["$MeshFormat\n2.2 1 8\n", integers(1), "\n$EndMeshFormat\n$Nodes\n4\n"],
      [node(40, 0, 0, 0), node(3, 1, 0, 0), node(2e9, 0, 2, 0), node(1, 0, 0, 3)],
      ["\n$EndNodes\n$Elements\n1\n", integers(4, 1, 0, 1, 40, 3, 2e9, 1), "\n$EndElements\n"],
    ];
    const mesh = await ReadTetrahedraAsync(Buffer.concat(parts.flat(2).map((part) => Buffer.from(part))));
    expect(volumeOf(tetrahedraOf(mesh))).toBe(1);
  });
});

describe("broken files", () => {
  test.each([
    ["gmsh22.msh", "2.2 0 8", "3 0 8", /version 3.*msh41/],
    ["gmsh22.msh", "2 0 0 0.5", "2 0 0 0,5", /"0,5".*decimal points/],
    ["gmsh22.msh", "2 0 0 0.5", "2 0 0\u00a00.5", /no-break spaces/],
    ["gmsh22.msh", "2 0 0 0.5", "2 0 0", /coordinate is missing/],
    ["gmsh22.msh", "2 0 0 0.5", "2 0 0 0.5 1", /end of the line/],
    ["gmsh22.msh", "2 0 0 0.5", "2 0 0 1e99", /finite/],
    ["gmsh22.msh", "2 0 0 0.5", "1 0 0 0.5", /node 1 is defined twice/],
    ["gmsh22.msh", "7 4 2 7 1 5 ", "7 4 2 7 1 99 ", /node 99/],
    ["gmsh22.msh", "7 4 2 7 1 5 ", "7 4 2 7 1 8 ", /two of its corners/],
    ["gmsh22.msh", "7 4 2 7 1 5 ", "7 6 2 7 1 5 ", /prism/],
    ["gmsh40.msh", "4 0 8", "4 1 8", /only as ASCII/],
    ["gmsh41.msh", " 24 1 24", " 25 1 24", /announces 25 nodes.*hold 24/],
    ["gmsh41.msh", " 24 1 24", " 999999 1 24", /bytes remain/],
    ["vtk42.vtk", "UNSTRUCTURED_GRID", "POLYDATA", /"POLYDATA".*Tetrahedralize/],
    ["vtk42.vtk", "0 1 0.5 1", "0 nan 0.5 1", /"nan"/],
    ["vtk42.vtk", "CELL_TYPES 54", "CELL_TYPES 53", /53 cell types for 54/],
    ["vtk42.vtk", "4 4 7 17 18", "4 4 7 17 24", /point 24.*from 0/],
    ["vtk51.vtk", "CELLS 55 207", "CELLS 55 208", /announces 208/],
    ["vtk51.vtk", "27 31 35", "27 21 35", /offset 21 is less/],
    ["ascii.vtu", "0 0 0 0 0 0.5", "0 0 0 0 O 0.5", /"O"/],
    ["ascii.vtu", "</Points>", "</Cells>", /end of "Points"/],
    ["ascii.vtu", 'NumberOfPoints="24"', 'NumberOfPoints="-1"', /whole number for NumberOfPoints/],
    ["box.gts", "\n0 1 0\n", "\n0 1\n", /coordinate is missing/],
    ["box.gts", "\n1 2 3\n", "\n1 2 61\n", /from 1 to 60/],
    ["box.gts", "\n1 2 3\n", "\n1 2 60\n", /do not make a triangle/],
    ["box.gts", "GtsVertex", "GtsVertexBinary", /binary/],
  ])("%s with %j as %j names the line", async (name, sound, broken, cause) => {
    const text = textOf(name);
    const line = text.slice(0, text.indexOf(sound) + 1).split("\n").length;
    for (const ending of ["\n", "\r\n", "\r"]) {
      const file = text.replace(sound, broken).replaceAll("\n", ending);
      await expectRefusalAsync(readAsync(name, file), new RegExp(`line ${line}: .*${cause.source}`));
    }
  });

  test.each(["gmsh22-binary.msh", "gmsh41-binary.msh", "gmsh-binary.vtk", "raw.vtu"])(
    "%s names the byte where it is cut, and is refused as a string",
    async (name) => {
      const bytes = bytesOf(name);
      const cut = bytes.subarray(0, -400);
      await expectRefusalAsync(readAsync(name, cut), /byte \d+: .*cut short/);
      await expectRefusalAsync(readAsync(name, textOf(name)), /came as a string/);
    },
  );

  test.each([
    ["nothing", undefined, /undefined.*ArrayBuffer/],
    ["an empty file", new Uint8Array(), /empty/],
    ["a file's name", "heart.msh", /not its name or URL/],
    ["an error page", "<!DOCTYPE html><html></html>", /"html"/],
    ["an archive", gzipSync("$MeshFormat"), /Unpack/],
    ["a parallel file", '<VTKFile type="PUnstructuredGrid"/>', /PUnstructuredGrid.*one \.vtu/],
  ])("%s is refused", (_, file, message) => expectRefusalAsync(ReadTetrahedraAsync(file), message));

  test.each([
    ["gmsh22.msh", "$Nodes\n24", "$Nodes\n5000001"],
    ["vtk51.vtk", "POINTS 24", "POINTS 1e15"],
    ["ascii.vtu", 'NumberOfCells="54"', 'NumberOfCells="5000001"'],
    ["box.gts", "22 60 40", "22 60 5000001"],
  ])("%s is too large by its header alone", (name, sound, large) =>
    expectRefusalAsync(readAsync(name, textOf(name).replace(sound, large)), /limit/, "MESH_TOO_LARGE"),
  );

  test("a file over 256 MiB is refused unread", () =>
    expectRefusalAsync(ReadTetrahedraAsync(new Uint8Array(2 ** 28 + 1)), /256 MiB/, "MESH_TOO_LARGE"));

  test("a zlib block that holds more than it says is refused", () => {
    const block = deflateSync(Buffer.alloc(2 ** 20));
    const header = Buffer.from(Uint32Array.of(1, 48, 0, block.length).buffer);
    const data = header.toString("base64") + block.toString("base64");
    const file = `<VTKFile compressor="vtkZLibDataCompressor"><UnstructuredGrid>
      <Piece NumberOfPoints="4" NumberOfCells="1"><Points>
      <DataArray type="Float32" format="binary">${data}</DataArray>
      </Points></Piece></UnstructuredGrid></VTKFile>`;
    return expectRefusalAsync(ReadTetrahedraAsync(file), /line 3: a zlib block is damaged/);
  });

  const NAMES = fc.constantFrom(...SOLIDS, "box.gts");
  const PLACES = fc.noBias(fc.nat());
  const SEEDED = { seed: 7, numRuns: 400 };
  const readOrRefuseAsync = (name, file) =>
    readAsync(name, file).catch((error) => {
      expect(error).toBeInstanceOf(FluidError);
      expect(error.message).toMatch(/(line|byte) \d+: .+\. .+\.$/);
    });

  test("a file cut anywhere gives the whole mesh or a FluidError", () => {
    const property = fc.asyncProperty(NAMES, PLACES, async (name, place) => {
      const bytes = bytesOf(name);
      const mesh = await readOrRefuseAsync(name, bytes.subarray(0, place % bytes.length));
      if (mesh) expect(arraysOf(mesh)).toEqual(arraysOf(await readAsync(name)));
    });
    return fc.assert(property, SEEDED);
  });

  test("a file with changed bytes gives a valid mesh or a FluidError", () => {
    const flips = fc.array(fc.tuple(PLACES, fc.nat(7)), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(NAMES, flips, async (name, changes) => {
      const bytes = bytesOf(name);
      for (const [place, bit] of changes) bytes[place % bytes.length] ^= 1 << bit;
      const mesh = await readOrRefuseAsync(name, bytes);
      if (!mesh) return;
      const { positions, indices, cells = indices, tags } = mesh;
      expect(positions.every(Number.isFinite)).toBe(true);
      expect(Math.max(...cells)).toBeLessThan(positions.length / 3);
      if (tags) expect([new Set(cells).size, cells.length]).toEqual([positions.length / 3, 4 * tags.length]);
    });
    return fc.assert(property, SEEDED);
  });
});

describe("the surface of tetrahedra", () => {
  test.each([false, true])("faces outward whatever the cells' signs (right-handed: %s)", async (isRight) => {
    const scene = Object.assign(createScene(), { useRightHandedSystem: isRight });
    const { positions, cells } = await readAsync("gmsh41.msh");
    const mixed = groupsOf(cells, 4).flatMap(([a, b, c, d], cell) =>
      cell % 2 ? [b, a, c, d] : [a, b, c, d],
    );
    const mesh = CreateMeshFromCells("box", { positions: Array.from(positions), cells: mixed }, scene);
    const [points, normals] = ["position", "normal"].map((kind) => mesh.getVerticesData(kind));
    expectOutwardBox(scene, points, mesh.getIndices(), normals);
    expect(mesh.sideOrientation).toBe(scene.getMeshByName("built").sideOrientation);
  });

  test("makes a soft solid with the file's mesh as its network", async () => {
    const cells = await readAsync("gmsh41.msh");
    const mesh = CreateMeshFromCells("box", cells, createScene());
    const { network: given } = checkSoftOptions(mesh, { preset: "tissue", network: cells }, true);
    const soup = { positions: mesh.getVerticesData("position"), indices: mesh.getIndices() };
    const network = finish(buildNetwork(soup, { dimensions: 3, isSolid: true, regionsAt: () => 0, given }));
    expect([network.cells.length / 4, network.faces.length / 3]).toEqual([BOX.cells, BOX.faces]);
  });

  const positions = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 0];
  test.each([
    [undefined, /positions is undefined/],
    [{ positions: [0, 0, NaN], cells: [] }, /positions\[2\] is NaN/],
    [{ positions, cells: [] }, /cells has 0 values/],
    [{ positions, cells: [0, 1, 2] }, /cells has 3 values/],
    [{ positions, cells: [0, 1, 2, 5] }, /cells\[3\] is 5.*from 0 to 4/],
    [{ positions, cells: [0, 1, 2, 4] }, /cell 0 has no volume/],
    [{ positions, cells: [0, 1, 2, 3, 3, 2, 1, 0] }, /cell 1 repeats/],
    [{ positions, cells: { length: 2 ** 32 } }, /limit/],
  ])("of %j is refused, and leaves no mesh", (cells, message) => {
    const scene = createScene();
    expect(() => CreateMeshFromCells("box", cells, scene)).toThrow(message);
    expect(scene.meshes).toEqual([]);
  });
});
