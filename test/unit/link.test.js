import { link } from "../../dist/src/gpu/module.js";

const shared = { code: "const SHARED = 1;" };
const reader = { imports: [shared], needs: ["grid", "velocity"], code: "fn read() {}" };
const grid = { imports: [shared], provides: ["grid"], code: "const CELLS = 8;" };
const main = (...imports) => ({ imports, code: "fn run() {}" });

describe("linking WGSL modules", () => {
  test("a module that two others import is included once, before both", () => {
    const lines = link("probe", main(reader, grid), ["velocity"]).split("\n");
    expect(lines).toEqual([shared.code, reader.code, grid.code, "fn run() {}"]);
  });

  test("two modules with the same text are one", () => {
    expect(link("probe", main(shared, { ...shared }))).toBe(`${shared.code}\nfn run() {}`);
  });

  test.each([
    ["velocity", main(reader, grid), []],
    ["grid", main(reader), ["velocity"]],
  ])("an unmet need of %s throws with its name and the shader's", (need, module, bound) => {
    expect(() => link("probe", module, bound)).toThrow(new RegExp(`"probe".*"${need}"`));
  });
});
