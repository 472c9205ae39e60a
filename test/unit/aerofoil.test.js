import { CreateFoil, ReadAerofoil } from "../../dist/plugin/index.js";
import { meshVolume } from "../support/scenes/bodies.js";
import { lednicer, selig, SECTION_AREA } from "../support/modelFiles.js";
import { createScene } from "./meshScene.js";

const scene = createScene();
const pointsOf = (text) => {
  const { upper, lower } = ReadAerofoil(text);
  return [upper, lower].map((side) => side.map((point) => point.asArray().map((value) => value.toFixed(6))));
};
const [name, ...rows] = selig.trim().split("\n");
const withRows = (change) => [name, ...rows.map((row) => change(...row.trim().split(/\s+/)))].join("\n");

test("a Selig file gives its name, and its sides from the nose", () => {
  const { name, upper, lower } = ReadAerofoil(selig);
  expect(name).toBe("CAMBERED 12");
  expect([upper, lower].map((side) => [side.length, side[0].x, side.at(-1).x])).toEqual([
    [21, 0, 1],
    [21, 0, 1],
  ]);
  expect(upper[10].y).toBeCloseTo(0.02 + 0.05294, 4);
  expect(lower[10].y).toBeCloseTo(0.02 - 0.05294, 4);
});

test.each(
  Object.entries({
    "Lednicer's layout": lednicer,
    "no name": rows.join("\n"),
    "the lower side first": [name, ...rows.toReversed()].join("\n"),
    "a mark and Windows' line ends": `\ufeff${selig.replaceAll("\n", "\r\n")}`,
    "commas and a heading": withRows((x, y) => `${x},${y}`).replace("\n", "\nx,y\n"),
    "commas and spaces": withRows((x, y) => `${x}, ${y}`),
    "decimal commas": withRows((x, y) => `${x};${y}`.replaceAll(".", ",")),
    "Fortran's exponents": withRows((x, y) => `${x}D0 ${Number(y).toExponential().replace("e", "D")}`),
    "per cent of the chord": withRows((x, y) => `${100 * x} ${100 * y}`),
    "a third column of zeros": withRows((x, y) => `${x}\t${y}\t0`),
    "the box of MSES": selig.replace("\n", "\n-2.0 3.0 -2.5 3.5\n"),
    "notes at the end": `${selig}\nFrom a drawing of 1932\n# checked\n`,
  }),
)("a file with %s reads like the plain one", (_, text) => expect(pointsOf(text)).toEqual(pointsOf(selig)));

test.each([
  ["", /has 0 points/],
  [new Uint8Array(4), /as a string/],
  ["x".repeat(1_000_001), /over 1,000,000/],
  [[...selig].join("\0"), /UTF-16/],
  [[name, ...rows.slice(0, 30)].join("\n"), /line 31: one side runs only.*cut short/],
  [lednicer.trim().split("\n").slice(0, -2).join("\n"), /line 2: it counts 21 and 21 points, but 40 follow/],
  [[name, ...rows.with(5, "0.85 (0.002)")].join("\n"), /line 7: "0.85 \(0.002\)" is no point/],
  [[name, ...rows.with(5, "lower")].join("\n"), /line 7: "lower" is no point/],
  [[name, ...rows.with(5, "0.2 0.01")].join("\n"), /line 7: the outline turns back/],
  [[name, ...rows.with(5, "0.85 1e999")].join("\n"), /line 7: .*not finite/],
  [withRows((x) => `${x} 0`), /encloses no area/],
])("bad file %# is refused with its cause", (text, message) => {
  expect(() => ReadAerofoil(text)).toThrow(expect.objectContaining({ code: "INVALID_MESH" }));
  expect(() => ReadAerofoil(text)).toThrow(message);
});

test("its wing is closed at a blunt trailing edge, and has the section's volume wherever it stands", () => {
  const wing = CreateFoil("wing", { aerofoil: ReadAerofoil(selig), chord: 2, span: 3 }, scene);
  const volume = meshVolume(wing);
  expect(volume / (12 * SECTION_AREA)).toBeCloseTo(1, 2);
  wing.position.x = 1000;
  wing.bakeCurrentTransformIntoVertices();
  expect(meshVolume(wing) / volume).toBeCloseTo(1, 2);
});

test("a foil takes one section, and a whole one", () => {
  expect(() => CreateFoil("wing", { aerofoil: ReadAerofoil(selig), naca: "0012" }, scene)).toThrow(/both/);
  expect(() => CreateFoil("wing", { aerofoil: selig }, scene)).toThrow(/result of ReadAerofoil/);
});
