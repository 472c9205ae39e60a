import { transferNodes } from "../../dist/src/structure/nodeTransfer.js";
import { nodeStateStruct } from "../../dist/src/structure/records.js";

/** Nodes along a line of 12 cells about the origin. */
const line = (count) => Array.from({ length: count }, (_, node) => [(12 * node) / (count - 1) - 6, 0, 0]);

function transfer(saved, { network, others = [], holds = [] } = {}) {
  const nodes = [...line(20).map((position) => ({ kind: "material", position })), ...others];
  const model = { nodes, holds, network: { regions: new Uint32Array(20) } };
  const kept = { materialCount: 61, savedCount: saved.length, saved: network };
  const fromAnchor = (_, [x, y, z]) => [x + 1, y + 2, z];
  const states = new Float32Array(nodeStateStruct.pack(saved).buffer);
  return transferNodes(model, kept, states, { centre: [30, 20, 0], restCentre: [0, 0, 0], fromAnchor });
}

const farthest = (motions, field, expected) =>
  Math.max(
    ...line(20).flatMap((rest, node) =>
      expected(rest).map((part, axis) => Math.abs(part - motions[node][field][axis])),
    ),
  );

test("a bent filament keeps its shape and velocity on other nodes", () => {
  const bent = ([x]) => [5 * Math.sin(x / 5), 5 * Math.cos(x / 5), 0];
  const velocityAt = ([x]) => [0, 2 * x, 0];
  const cells = Uint32Array.from({ length: 120 }, (_, end) => (end + 1) >> 1);
  const network = { dimensions: 2, isSolid: false, positions: Float64Array.from(line(61).flat()), cells };
  const motions = transfer(
    line(61).map((rest) => ({
      start: rest,
      offset: bent(rest).map((part, axis) => part - rest[axis]),
      velocity: velocityAt(rest),
    })),
    { network },
  );
  expect(farthest(motions, "start", bent)).toBeLessThan(2e-3);
  expect(farthest(motions, "velocity", velocityAt)).toBeLessThan(1e-5);
});

test("without rest positions, a free body is turned to fit the saved nodes", () => {
  const turned = ([x]) => [30 + x * Math.cos(1.1), 20 + x * Math.sin(1.1), 0];
  const motions = transfer(line(61).map((rest) => ({ start: turned(rest), velocity: [0, rest[0], 0] })));
  expect(farthest(motions, "start", turned)).toBeLessThan(0.01);
  expect(farthest(motions, "velocity", ([x]) => [0, x, 0])).toBeLessThan(0.11);
});

test("without rest positions, a held body follows its anchor", () => {
  const motions = transfer(
    line(61).map((start) => ({ start })),
    {
      holds: [{ toAnchor: (position) => position }],
      others: [{ kind: "support", position: [-6, 0, 0], anchor: 0, place: [-6, 0, 0] }],
    },
  );
  expect(farthest(motions, "start", ([x]) => [x + 1, 2, 0])).toBeLessThan(1e-9);
  expect(motions[20]).toMatchObject({ start: [-5, 2, 0] });
});
