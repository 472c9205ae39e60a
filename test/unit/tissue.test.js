import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import fc from "fast-check";
import {
  CreateMeshFromCells,
  CreateVentricleCells,
  FindVentricleAnatomy,
} from "../../dist/plugin/tissue/index.js";
import { finish } from "../../dist/src/immersed/shape/slices.js";
import { measureCell } from "../../dist/src/structure/elements/cells.js";
import { findBoundary } from "../../dist/src/structure/network/boundary.js";
import { readGivenCells } from "../../dist/src/structure/network/givenCells.js";
import { Cavity } from "../../dist/src/tissue/cavity.js";
import { assembleConduction } from "../../dist/src/tissue/conduction.js";
import { conductanceStruct, siteStruct } from "../../dist/src/tissue/records.js";
import { Subdivision } from "../../dist/src/tissue/subdivision.js";
import { range } from "../support/scenes/measures.js";
import { createScene } from "./meshScene.js";

const SHAPE = { radius: 3, depth: 6, thickness: 1 };

function ventricleNetwork(elementSize) {
  const given = CreateVentricleCells({ ...SHAPE, elementSize });
  const solid = finish(readGivenCells({ ...given, positions: Float64Array.from(given.positions) }, 3));
  const regions = new Uint32Array(solid.positions.length / 3);
  return { ...solid, faces: finish(findBoundary(solid)).cells, dimensions: 3, isSolid: true, regions };
}

const pointOf = ({ positions }, node) => [...positions.subarray(3 * node, 3 * node + 3)];
const volumeOf = (fine) =>
  range(fine.cellCount).reduce((sum, cell) => sum + measureCell(fine, fine.cellNodes(cell)).size, 0);
const facesOf = (fine) =>
  finish(
    findBoundary({
      ...fine,
      cells: range(fine.cellCount).flatMap((cell) => fine.cellNodes(cell)),
      nodesPerCell: 4,
    }),
  ).cells.length;

test("a ventricle's wall and its cavity have the volumes of their ellipsoids", () => {
  const network = ventricleNetwork(0.4);
  const half = (radius, depth) => (2 / 3) * Math.PI * radius ** 2 * depth;
  expect(volumeOf(finish(Subdivision.Create(network, 1))) / (half(4, 7) - half(3, 6))).toBeCloseTo(1, 1.7);
  const cavity = new Cavity(network, ([x, y, z]) => Math.hypot(x / 3, y / 6, z / 3) < 1.001);
  const { size, centre } = cavity.measure((node) => pointOf(network, node));
  expect(size / half(3, 6)).toBeCloseTo(1, 1.7);
  expect(centre[1]).toBeCloseTo((-3 / 8) * 6, 1.7);
});

test("dividing cells keeps their volume, and opens no crack between them", () => {
  const [whole, fine] = [1, 3].map((divisions) => finish(Subdivision.Create(ventricleNetwork(2), divisions)));
  expect(fine.cellCount).toBe(27 * whole.cellCount);
  expect(volumeOf(fine)).toBeCloseTo(volumeOf(whole), 8);
  expect(facesOf(fine)).toBe(9 * facesOf(whole));
});

test("a point of the wall is the weighted mean of the fine nodes that it is seated among", () => {
  const network = ventricleNetwork(2);
  const fine = finish(Subdivision.Create(network, 3));
  const shares = fc.array(fc.integer({ min: 0, max: 6 }), { minLength: 3, maxLength: 3 });
  const property = fc.property(fc.nat(network.cells.length / 4 - 1), shares, (cell, some) => {
    const mix = (mesh, nodes, weights) =>
      range(3).map((axis) =>
        range(4).reduce((sum, at) => sum + weights[at] * pointOf(mesh, nodes[at])[axis], 0),
      );
    const total = some.reduce((sum, share) => sum + share, 1);
    const point = mix(
      network,
      network.cells.subarray(4 * cell),
      [1, ...some].map((share) => share / total),
    );
    const { nodes, weights } = finish(fine.locate(Float64Array.from(point)));
    expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
    expect(mix(fine, nodes, weights)).toEqual(point.map((part) => expect.closeTo(part, 5)));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("an even gradient dissipates as the conductivity along and across the fibres says", () => {
  const fine = finish(Subdivision.Create(ventricleNetwork(2), 2));
  const medium = { inner: [5, 2], outer: [1, 3], fiberAt: () => [3, 4, 0], stimuliAt: () => 0 };
  const { sites, links, nodeCount } = finish(assembleConduction(fine, medium));
  const power = (space) =>
    range(nodeCount).reduce((sum, node) => {
      const [first, end] = ["firstLink", "endLink"].map((field) => siteStruct.get(sites, node, field)[0]);
      return range(end - first).reduce((own, at) => {
        const [other, conductance] = ["node", space].map(
          (field) => conductanceStruct.get(links, first + at, field)[0],
        );
        return own + (conductance * (fine.positions[3 * other] - fine.positions[3 * node]) ** 2) / 2;
      }, sum);
    }, 0) / volumeOf(fine);
  expect(power("inner")).toBeCloseTo(0.36 * 5 + 0.64 * 2, 3);
  expect(power("total")).toBeCloseTo(0.36 * 6 + 0.64 * 5, 3);
});

test.each([false, true])(
  "fibres turn from a right-handed helix inside to a left-handed one (right-handed scene: %s)",
  (isRight) => {
    const scene = Object.assign(createScene(), { useRightHandedSystem: isRight });
    const mesh = CreateMeshFromCells("wall", CreateVentricleCells({ ...SHAPE, elementSize: 0.4 }), scene);
    mesh.position.x = 10;
    const { fiberAt, isLining, isBase } = FindVentricleAnatomy(mesh);
    // On right-handed axes, turning about +y takes +x to −z.
    const angleAt = (x) => {
      const { y, z } = fiberAt(new Vector3(10 + x, -0.3, 0));
      return (Math.atan(y / (isRight ? -z : z)) * 180) / Math.PI;
    };
    expect([3.02, 3.5, 3.97].map(angleAt)).toEqual([57, 0, -57].map((angle) => expect.closeTo(angle, -1)));
    const places = [new Vector3(10, -6, 0), new Vector3(10, -7, 0), new Vector3(13.5, 0, 0)];
    expect([places.map(isLining), places.map(isBase)]).toEqual([
      [true, false, false],
      [false, false, true],
    ]);
  },
);

test("what is no ventricle is refused", () => {
  expect(() => FindVentricleAnatomy(CreateBox("box", {}, createScene()))).toThrow(/no lining.*cup/);
  expect(() => CreateVentricleCells({ elementSize: 1e-6 })).toThrow(
    /over 100000 elements.*larger elementSize/,
  );
  expect(() => CreateVentricleCells({ radius: -1 })).toThrow(/radius is -1/);
});
