import { listCasesAsync, selectCases } from "../../support/cases/catalog.js";
import { useScratchFolders } from "../../support/scratchFolder.js";

const createFolder = useScratchFolders();

const entries = [
  { name: "sphere", fileName: "sphere" },
  { name: "sphereSlip", fileName: "sphereSlip" },
  { name: "E1", fileName: "settling" },
  { name: "E4", fileName: "settling" },
];

test.each([
  [["sphere"], ["sphere"]],
  [["sph"], ["sphere", "sphereSlip"]],
  [["sphere-slip"], ["sphereSlip"]],
  [["settling"], ["E1", "E4"]],
  [
    ["E4", "E"],
    ["E4", "E1"],
  ],
])("%j selects %j", (names, expected) => {
  expect(selectCases(entries, names).map(({ name }) => name)).toEqual(expected);
});

test("an unknown name is an error that lists the cases", () => {
  expect(() => selectCases(entries, ["sphere", "cube"])).toThrow(/"cube".*sphere.*sphereSlip.*E1.*E4/s);
});

test.each([
  ["", /needs a kind: one of exact, published, calibrated, regression/],
  ['kind: "benchmark",', /needs a kind/],
  ['kind: "exact", missNote: "coarse",', /needs both pins and a missNote/],
])("a validation case with {%s} is refused", async (members, message) => {
  const folder = createFolder({
    "package.json": '{ "type": "module" }',
    "validation/cases/drag.js": `export default { title: "a claim", ${members} run() {} };`,
  });
  expect((await listCasesAsync(["validation"], folder))[0].loadError).toMatch(message);
});
