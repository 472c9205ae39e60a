// Version 1 held the GPU's records as they lay in memory. Version 2 holds one array for each of their fields.
import type { Section } from "../../src/state/keeper.js";
import { list, SECTION } from "../../src/state/kinds.js";

/** The words of a record, and for each field its first word and its length. */
type Layout = readonly [words: number, fields: Readonly<Record<string, readonly [number, number]>>];

const POINT: Layout = [
  20,
  {
    position: [0, 3],
    weight: [3, 1],
    shift: [4, 3],
    body: [7, 1],
    normal: [8, 3],
    depth: [11, 1],
    catchUp: [12, 3],
    speedUp: [16, 3],
  },
];
const FORCED_MARKER: Layout = [16, { response: [8, 4], storedForce: [12, 3] }];
const OPEN_FACE: Layout = [4, { pressure: [0, 1], outflow: [1, 1], outflowRate: [2, 1], span: [3, 1] }];

function toColumns(saved: unknown, [words, fields]: Layout): Record<string, Float32Array> {
  const { buffer, byteOffset, length } = saved as Float32Array;
  const bits = new Uint32Array(buffer, byteOffset, length);
  const column = ([first, size]: readonly [number, number]): Float32Array =>
    new Float32Array(bits.filter((_, word) => word % words >= first && word % words < first + size).buffer);
  return Object.fromEntries(Object.entries(fields).map(([name, place]) => [name, column(place)]));
}

/** A negative depth stood for a sheet, and was minus its profile. */
function toMarkers(saved: unknown): Section {
  const { depth, ...others } = toColumns(saved, POINT);
  return {
    ...others,
    depth: depth.map((value) => Math.max(value, 0)),
    profile: depth.map((value) => Math.max(-value, 0)),
    isSheet: new Float32Array(Uint32Array.from(depth, (value) => Number(value < 0)).buffer),
  };
}

export function version1To2(state: Section): void {
  for (const volume of list(SECTION).read(state.volumes)) {
    const solver = SECTION.read(volume.solver);
    solver.markers = toMarkers(solver.markers);
    solver.innerPoints = toMarkers(solver.innerPoints);
    solver.markerForces = toColumns(solver.markerForces, FORCED_MARKER);
    const faces = SECTION.read(solver.faces);
    faces.openFaces = faces.ports && toColumns(faces.ports, OPEN_FACE);
  }
}
