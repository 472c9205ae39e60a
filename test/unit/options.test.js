import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Fluids } from "../../dist/plugin/fluids.js";
import { resolveBoundaries } from "../../dist/plugin/options/boundaries.js";
import { chooseGrid } from "../../dist/plugin/options/gridChoice.js";
import { checkBodyOptions, checkVolumeOptions } from "../../dist/plugin/options/volumeSettings.js";

const v = (x, y, z) => new Vector3(x, y, z);
const check = (options) => checkVolumeOptions("pool", { size: v(2, 3, 4), ...options });
const inflow = (velocity) => ({ type: "inflow", velocity });

function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  return undefined;
}

function expectRefusal(action, code, message) {
  expect(errorOf(action)).toMatchObject({
    name: "FluidError",
    code,
    message: expect.stringMatching(message),
  });
}

describe("volume options", () => {
  test("a size alone gives water at the origin", () => {
    expect(check({})).toMatchObject({
      center: v(0, 0, 0),
      density: 998.2,
      kinematicViscosity: expect.closeTo(1.004e-6, 9),
      cellSize: undefined,
      dimensions: 3,
      turbulence: "auto",
      forcing: { scheme: "corrected", iterations: 1 },
      contain: undefined,
    });
  });

  test("vectors are copied, and plain ones are taken", () => {
    const flow = v(1, 0, 0);
    const settings = check({ flow, center: { x: 1, y: 2, z: 3 } });
    flow.x = 5;
    expect(settings.flow).toEqual(v(1, 0, 0));
    expect(settings.center).toEqual(v(1, 2, 3));
  });

  test("resolution counts cells along the longest side that has cells", () => {
    expect(check({ resolution: 40 }).cellSize).toBe(0.1);
    expect(check({ resolution: 30, dimensions: 2 }).cellSize).toBe(0.1);
  });

  test.each([
    [{ scheme: "baseline" }, 1],
    [{ scheme: "iterative" }, 5],
    [{ scheme: "hybrid" }, 2],
    [{ scheme: "iterative", iterations: 50 }, 50],
  ])("forcing %j takes %d passes", (forcing, passes) => {
    expect(check({ forcing }).forcing.iterations).toBe(passes);
  });

  test.each(Object.keys(Fluids))("the preset %s is taken, and cannot be changed", (name) => {
    expect(check({ fluid: Fluids[name] }).density).toBe(Fluids[name].density);
    expect(() => (Fluids[name].density = 1)).toThrow();
  });

  test.each([
    [/^Fluid volume "pool": there is no option "celsize". Did you mean "cellSize"\?/, { celsize: 1 }],
    [/"banana"\. Use: size, center/, { banana: 1 }],
    [/size is missing/, { size: undefined }],
    [/size is an array/, { size: [1, 1, 1] }],
    [/size\.y is -1\. Give a finite number above 0/, { size: v(1, -1, 1) }],
    [/center is \(0, NaN, 0\)/, { center: v(0, NaN, 0) }],
    [/flow is \(Infinity/, { flow: v(Infinity, 0, 0) }],
    [/fluid is "water".*Fluids\.Water/, { fluid: "water" }],
    [/fluid\.density is 0/, { fluid: { density: 0, dynamicViscosity: 1 } }],
    [/exactly one viscosity/, { fluid: { density: 1 } }],
    [/exactly one viscosity/, { fluid: { ...Fluids.Water, kinematicViscosity: 1 } }],
    [/dynamicViscosity is -1/, { fluid: { density: 1, dynamicViscosity: -1 } }],
    [/cellSize is "0.1"/, { cellSize: "0.1" }],
    [/cellSize and resolution/, { cellSize: 0.1, resolution: 8 }],
    [/resolution is 8.5\. Give a whole number/, { resolution: 8.5 }],
    [/dimensions is 1\. Give one of 2, 3/, { dimensions: 1 }],
    [/Did you mean "les"/, { turbulence: "LES" }],
    [/takes one pass/, { forcing: { iterations: 3 } }],
    [/at most 50/, { forcing: { scheme: "hybrid", iterations: 51 } }],
    [/forcing is "baseline"/, { forcing: "baseline" }],
    [/contain is 1\. Give true or false/, { contain: 1 }],
    [/initialVelocity is \(1, 0, 0\)\. Give a function/, { initialVelocity: v(1, 0, 0) }],
    [/refine\.size is missing/, { refine: {} }],
    [/refine lies outside the volume along y/, { refine: { center: v(0, 50, 0), size: v(1, 1, 1) } }],
    [/refine\.growth is 3/, { refine: { size: v(1, 1, 1), growth: 3 } }],
    [/xMin\.pressure is missing/, { boundaries: { xMin: "pressure" } }],
    [/xMin\.resistance is -1/, { boundaries: { xMin: { type: "pressure", pressure: 1, resistance: -1 } } }],
    [/forcing\.tolerance is 0/, { forcing: { tolerance: 0 } }],
    [/"boundaries\.xmin"\. Did you mean "xMin"/, { boundaries: { xmin: "wall" } }],
    [/courant is 2\. .*at most 1\.6/, { courant: 2 }],
    [/"unbounded" face with an inflow/, { boundaries: { xMin: "unbounded", xMax: "outflow" } }],
    [/two opposite wall or slip/, { boundaries: { xMin: "unbounded", yMin: "wall", yMax: "slip" } }],
    [/boundaries\.xMin\.velocity is missing/, { boundaries: { xMin: "inflow" } }],
    [/no option "boundaries\.velocity"/, { boundaries: { type: "slip", velocity: v(1, 0, 0) } }],
    [/flow is \(1, 0, 1\), but a 2D/, { dimensions: 2, flow: v(1, 0, 1) }],
  ])("a bad option is refused with %s", (message, options) => {
    expectRefusal(() => check(options), "INVALID_OPTION", message);
  });

  test("missing options are refused", () => {
    expectRefusal(() => checkVolumeOptions("pool", undefined), "INVALID_OPTION", /options is missing/);
  });
});

describe("body options", () => {
  test("none are needed", () =>
    expect(checkBodyOptions("ball", undefined)).toEqual({
      surface: "auto",
      recoil: true,
      boundaryLayer: "auto",
    }));

  test("all are kept", () => {
    const options = {
      surface: "sheet",
      deforming: false,
      recoil: false,
      thinInstanceIndex: 0,
      boundaryLayer: "laminar",
    };
    expect(checkBodyOptions("ball", options)).toEqual(options);
  });

  test.each([{ surface: "shell" }, { deforming: "yes" }, { thinInstanceIndex: -1 }, { mass: 1 }])(
    "%j is refused by the mesh's name",
    (options) => expectRefusal(() => checkBodyOptions("ball", options), "INVALID_OPTION", /"ball"/),
  );
});

describe("boundaries", () => {
  test.each([
    ["wall wall wall wall wall wall", {}],
    ["inflow outflow slip slip slip slip", { flow: v(1, 1e-8, 0) }],
    ["slip slip outflow inflow inflow outflow", { flow: v(0, -1, 2) }],
    ["slip slip slip slip slip slip", { flow: v(0, 0, 0) }],
    ["inflow outflow wall slip slip slip", { flow: v(1, 0, 0), boundaries: { yMin: "wall" } }],
    [
      "unbounded unbounded wall unbounded slip slip",
      { dimensions: 2, boundaries: { yMin: "wall", yMax: "unbounded" } },
    ],
    ["periodic periodic periodic periodic slip slip", { dimensions: 2, boundaries: "periodic" }],
    ["wall wall wall wall wall wall", { boundaries: { yMax: { type: "wall", velocity: v(1, 0, 1) } } }],
    ["inflow inflow inflow inflow inflow inflow", { boundaries: inflow(v(1, 2, 3)) }],
    [
      "inflow wall wall inflow wall wall",
      { boundaries: { xMin: inflow(v(2, 0, 0)), yMax: inflow(v(0, 3, 0)) } },
    ],
    [
      "inflow outflow wall wall wall wall",
      { boundaries: { xMin: inflow(() => v(1, 0, 0)), xMax: "outflow" } },
    ],
  ])("the faces are %s", (kinds, options) => {
    const settings = check(options);
    expect(resolveBoundaries(settings, settings.flow).map(({ kind }) => kind)).toEqual(kinds.split(" "));
  });

  test("a later flow turns the tunnel round", () => {
    const faces = resolveBoundaries(check({ flow: v(1, 0, 0) }), v(-2, 0, 0));
    expect(faces.slice(0, 2)).toEqual([{ kind: "outflow" }, { kind: "inflow", velocity: v(-2, 0, 0) }]);
  });

  test.each([
    [
      /goes through the wall face yMin/,
      { flow: v(1, 1, 0), boundaries: { yMin: "wall", yMax: "unbounded" } },
    ],
    [/yMax is periodic, but yMin is not/, { boundaries: { yMax: "periodic" } }],
    [/inflow at xMin, 12 m³\/s, has no way out/, { boundaries: { xMin: inflow(v(1, 0, 0)) } }],
    [/no way out/, { flow: v(1, 0, 0), boundaries: { xMax: "wall" } }],
    [/no way out/, { boundaries: { xMin: inflow(v(1, 0, 0)), yMax: inflow(v(0, 1, 0)) } }],
    [/no way out/, { boundaries: { xMin: inflow(() => v(0, 0, 0)) } }],
    [/wall yMax.*goes through it/, { boundaries: { yMax: { type: "wall", velocity: v(1, 0.1, 0) } } }],
    [/zMin is set, but a 2D/, { dimensions: 2, boundaries: { zMin: "wall" } }],
  ])("an impossible set is refused with %s", (message, options) => {
    expectRefusal(() => check(options), "INVALID_BOUNDARIES", message);
  });
});

describe("grid choice", () => {
  const largestBuffer = 2 ** 27;
  const choose = (options, device) =>
    chooseGrid(check(options), { largestBuffer, isSoftware: true, ...device });

  test("a cell size is followed, and the size is kept exactly", () => {
    expect(choose({ cellSize: 0.1 })).toMatchObject({ cells: [20, 30, 40], size: [2, 3, 4] });
  });

  test.each([
    [3, true, 14_000],
    [2, true, 12_000],
    [3, false, 600_000],
    [2, false, 250_000],
  ])("in %dD, with software %s, about %d cells are chosen", (dimensions, isSoftware, budget) => {
    expect(Math.abs(choose({ dimensions }, { isSoftware }).cellCount / budget - 1)).toBeLessThan(0.2);
  });

  test("a thin side gets eight cells where that is affordable", () => {
    expect(choose({ size: v(7, 1, 7) }).cells[1]).toBe(8);
    expect(choose({ size: v(30, 1, 30) }).cellCount).toBeLessThan(32_000);
  });

  test("a box that is thick enough for a mid-range card's cells gets cells that fit it on a slow one", () => {
    const size = v(30, 0.06, 30);
    expect(choose({ size }, { isSoftware: false, bandwidth: 4e9 }).cells[1]).toBe(2);
  });

  test("an automatic grid fits two buffers of a small device", () => {
    expect(choose({}, { largestBuffer: 1e5 }).velocityBytes).toBeLessThanOrEqual(2e5);
  });

  test.each([
    { cellSize: 1e-30 },
    { cellSize: 0.005 },
    { resolution: 1e300 },
    { size: v(1000, 0.5, 0.5), cellSize: 0.1 },
    { dimensions: 2, cellSize: 4e-4 },
  ])("a grid too large is refused with a cell size that just fits: %j", (options) => {
    expectRefusal(() => choose(options), "GRID_TOO_LARGE", /"pool".*Set cellSize to/);
    const cellSize = Number(/Set cellSize to (\S+)/.exec(errorOf(() => choose(options)).message)[1]);
    const retry = (factor) => () =>
      choose({ ...options, resolution: undefined, cellSize: factor * cellSize });
    expect(retry(1)).not.toThrow();
    expect(retry(0.85)).toThrow(/too large/);
  });

  test("only stretching limits an axis to 1,024 cells, and a pressure face does not", () => {
    const tall = { dimensions: 2, size: v(0.1, 3, 1), cellSize: 0.002 };
    expect(choose({ ...tall, boundaries: { yMax: { type: "pressure", pressure: 0 } } }).cells[1]).toBe(1500);
    const refine = { size: v(0.1, 2.5, 1) };
    expectRefusal(() => choose({ ...tall, refine }), "GRID_TOO_LARGE", /1024 along y or z, if stretched/);
  });

  test("a side too thin for its cells is refused with cures that work", () => {
    const thin = () => choose({ size: v(2, 2, 0.05), cellSize: 0.1 });
    expectRefusal(
      thin,
      "INVALID_OPTION",
      /size\.z at least 0\.1 m, or set cellSize to 0\.05 .*dimensions: 2/,
    );
    expect(choose({ size: v(2, 2, 0.1), cellSize: 0.1 }).cells).toEqual([20, 20, 2]);
    expect(choose({ size: v(2, 2, 0.05), cellSize: 0.05 }).cells).toEqual([40, 40, 2]);
    expect(choose({ size: v(2, 2, 0.05), cellSize: 0.1, dimensions: 2 }).cells).toEqual([20, 20, 1]);
  });
});
