// Version 1 held the GPU's records as they lay in memory, and knew a body by its count of markers or nodes. Version 2
// holds one array for each field of a record, and each body's source mesh and rest positions. What version 1 lacks is
// null here, or left out.
import type { Section } from "../../src/state/keeper.js";
import { floats, list, SECTION, TEXT, WrongKind } from "../../src/state/kinds.js";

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
const NODE_MOTION: Layout = [8, { position: [0, 3], dampedVelocity: [4, 3] }];
const NODE_STATE: Layout = [
  32,
  {
    start: [0, 3],
    inertia: [3, 1],
    offset: [4, 3],
    stableMass: [11, 1],
    velocity: [12, 3],
    filteredVelocity: [16, 3],
    meanVelocity: [20, 3],
    isWet: [27, 1],
  },
];
const MOMENTUM_ERROR: Layout = [8, { pending: [0, 3], accrued: [4, 3] }];
const SUMMARY: Layout = [28, { centre: [0, 3], volumeCorrection: [3, 1], mayFold: [24, 1] }];
const CONTACT: Layout = [20, { overlap: [13, 1] }];
const ACTIVATION: Layout = [8, { main: [0, 3], mixed: [4, 3] }];
const ACTIVITY: Layout = [4, { tension: [0, 1], clock: [1, 1], activationStep: [2, 1], lateness: [3, 1] }];
const EXTRACELLULAR: Layout = [4, { potential: [0, 1] }];
const CELL_VARIABLES: Readonly<Record<string, string>> = {
  alievPanfilov: "recovery",
  tenTusscher: "m h j xr1 xr2 xs r s d f f2 fCleft ready calcium cleftCalcium storedCalcium sodium potassium",
};

type Columns = Record<string, Float32Array>;
const sectionsOf = (saved: unknown): readonly Section[] => list(SECTION).read(saved);

/** The groups of a pattern in the text by which version 1 knew a body or a tissue. */
function parse(pattern: RegExp, text: unknown): string[] {
  const groups = pattern.exec(TEXT.read(text));
  if (!groups) {
    throw new WrongKind("a description");
  }
  return groups.slice(1);
}

function toColumns(saved: unknown, [words, fields]: Layout, count = Infinity): Columns {
  const { buffer, byteOffset, length } = floats()
    .read(saved)
    .subarray(0, words * count);
  const bits = new Uint32Array(buffer, byteOffset, length);
  const column = ([first, size]: readonly [number, number]): Float32Array =>
    new Float32Array(bits.filter((_, word) => word % words >= first && word % words < first + size).buffer);
  return Object.fromEntries(Object.entries(fields).map(([name, place]) => [name, column(place)]));
}

/** A negative depth stood for a sheet, and was minus its profile. */
function toMarkers(saved: unknown): Columns {
  const { depth, ...others } = toColumns(saved, POINT);
  return {
    ...others,
    depth: depth.map((value) => Math.max(value, 0)),
    profile: depth.map((value) => Math.max(-value, 0)),
    isSheet: new Float32Array(Uint32Array.from(depth, (value) => Number(value < 0)).buffer),
  };
}

/** Returns the function that describes the points of the next row of the table. They are at rest unless the body deforms. */
function rowsOf({
  body,
  position,
  depth,
  weight,
}: Columns): (isInTable: unknown, deforms: boolean, isSoft?: boolean) => Section & { area?: number } {
  const owners = new Uint32Array(body.buffer);
  let [row, end] = [0, 0];
  return (isInTable, deforms, isSoft) => {
    const first = end;
    while (isInTable && owners[end] === row) {
      end++;
    }
    row += Number(Boolean(isInTable));
    const isAtRest = Boolean(isInTable) && !deforms;
    return {
      count: end - first,
      restPositions: isAtRest ? position.subarray(3 * first, 3 * end) : null,
      lastPositions: isSoft ? null : position.subarray(3 * first, 3 * end),
      depths: depth.subarray(first, end),
      area: isAtRest ? weight.subarray(first, end).reduce((sum, value) => sum + value, 0) : undefined,
    };
  };
}

function migrateTissue(tissue: Section): void {
  const [kind, cell, count] = parse(/^((\w+) in a \w+) of (\d+) nodes$/, tissue.tissue);
  tissue.tissue = kind;
  if (Number(count) > 0) {
    const excitation = SECTION.read(tissue.excitation);
    const names = CELL_VARIABLES[cell].split(" ");
    const cellLayout: Layout = [names.length, Object.fromEntries(names.map((name, at) => [name, [at, 1]]))];
    tissue.nodes = { count: Number(count), restPositions: null, lastPositions: null };
    excitation.membrane = toColumns(excitation.potentials, [1, { potential: [0, 1] }], Number(count));
    excitation.cells = toColumns(excitation.cells, cellLayout, Number(count));
    excitation.activities = toColumns(excitation.vitals, ACTIVITY);
    excitation.extracellular = toColumns(excitation.field, EXTRACELLULAR);
  }
}

function migrateSoftBodies(bodies: readonly Section[], memory: Section | undefined): void {
  const states = toColumns(memory?.states ?? new Float32Array(), NODE_STATE);
  let firstNode = 0;
  for (const body of bodies) {
    const [name, nodes, muscles, area, rest] = parse(
      /^(".*"), of (\d+) nodes, (\d+) muscles and (\S+) square cells((?:, with a tissue)?)$/s,
      body.body,
    );
    // The network's own nodes came first, and only they were ever wet.
    const isWet = states.isWet.subarray(firstNode, (firstNode += body.hasJoined ? Number(nodes) : 0));
    const count = isWet.findLastIndex((bits) => bits !== 0) + 1 || Number(nodes);
    body.source = { description: `${name}, with ${muscles} muscles${rest}`, area: Number(area) };
    body.network = {
      count,
      nodeCount: Number(nodes),
      area: Number(area),
      restPositions: null,
      lastPositions: null,
      cells: null,
    };
    if (body.muscles) {
      const section = SECTION.read(body.muscles);
      section.activations = toColumns(section.last, ACTIVATION);
    }
    if (body.tissue) {
      migrateTissue(SECTION.read(body.tissue));
    }
  }
  if (memory) {
    const contacts = toColumns(memory.contacts, CONTACT);
    Object.assign(memory, {
      states,
      contacts,
      motions: toColumns(memory.motions, NODE_MOTION),
      momentumErrors: toColumns(memory.debts, MOMENTUM_ERROR),
      summaries: toColumns(memory.summaries, SUMMARY),
      loadCorrections: { force: new Float32Array(3 * contacts.overlap.length) },
    });
  }
}

export function version1To2(state: Section): void {
  for (const volume of sectionsOf(state.volumes)) {
    const solver = SECTION.read(volume.solver);
    const nextMarkers = rowsOf((solver.markers = toMarkers(solver.markers)));
    const nextInnerPoints = rowsOf((solver.innerPoints = toMarkers(solver.innerPoints)));
    solver.markerForces = toColumns(solver.markerForces, FORCED_MARKER);
    const faces = SECTION.read(solver.faces);
    faces.openFaces = faces.ports && toColumns(faces.ports, OPEN_FACE);

    for (const body of sectionsOf(volume.bodies)) {
      const [name, size, kind] = parse(/^(".*"), of \d+ markers and (\S+) m³([\w, ]*)$/s, body.body);
      const markers = (body.markers = nextMarkers(body.isInTable, Boolean(body.rig)));
      body.innerPoints = nextInnerPoints(body.isInTable, Boolean(body.rig));
      if (body.rig) {
        SECTION.read(body.rig).restVertices = null;
      }
      body.source = {
        description: name + kind,
        // What was read as a sheet then may be read as a solid now, as a section with a crack is.
        volume: Number(size) || undefined,
        area: Number(size) > 0 ? undefined : markers.area,
      };
    }
    const softBodies = sectionsOf(SECTION.read(volume.soft).bodies);
    for (const body of softBodies) {
      [body.markers, body.innerPoints] = [nextMarkers, nextInnerPoints].map((next) =>
        next(body.hasJoined, true, true),
      );
    }
    migrateSoftBodies(softBodies, solver.soft ? SECTION.read(solver.soft) : undefined);
  }
}
