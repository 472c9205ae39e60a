import { Vector2 } from "@babylonjs/core/Maths/math.vector.js";
import { FluidError } from "../../src/fluidError.js";
import { describeValue } from "../options/checks.js";

/** A wing's section. Each side runs from the nose at x = 0 to the trailing edge at x = 1, in chords. */
export interface IAerofoil {
  readonly name: string;
  readonly upper: readonly Vector2[];
  readonly lower: readonly Vector2[];
}

interface Row {
  readonly x: number;
  readonly y: number;
  readonly line: number;
}

const MOST_CHARACTERS = 1_000_000;
/** In chords: how far a side may end short of the other, and step back toward the nose. */
const [END_GAP, BACK_STEP] = [0.01, 1e-3];
/** Fortran writes its exponents with D too. */
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([de][+-]?\d+)?$/i;
const LAYOUTS =
  "Give Selig's layout, from the trailing edge round the nose and back, or Lednicer's, with the counts first.";

const refusal = (causeAndCure: string, line?: number): FluidError =>
  new FluidError("INVALID_MESH", `Aerofoil file${line ? `, line ${line}` : ""}: ${causeAndCure}`);

/** A line's numbers, if it has nothing else. A comma is a decimal one only where something else parts the numbers. */
function numbersOf(line: string): number[] | undefined {
  const plain = line.replaceAll('"', " ").replaceAll("−", "-");
  const split = (separator: RegExp): string[] => plain.split(separator).filter(Boolean);
  const spaced = split(/[\s;]+/).map((word) => word.replace(/(?<=\d),(?=\d)/, "."));
  const words = [spaced, split(/[\s;,]+/)].find(
    (all) => all.length !== 1 && all.every((word) => NUMBER.test(word)),
  );
  return words?.map((word) => Number(word.replace(/d/i, "e")));
}

/** Text may come before the points and after them, but not among them. */
function readRows(text: string): { name: string; rows: Row[] } {
  const rows: Row[] = [];
  let name: string | undefined;
  let stray: FluidError | undefined;
  for (const [index, whole] of text.split(/\r\n?|\n/).entries()) {
    const content = whole.split("#", 1)[0].trim();
    const numbers = numbersOf(content);
    if (numbers?.length === 2 || (numbers?.length === 3 && numbers[2] === 0)) {
      if (stray) throw stray;
      rows.push({ x: numbers[0], y: numbers[1], line: index + 1 });
    } else if (numbers?.length !== 0) {
      const error = (): FluidError =>
        refusal(`"${content.slice(0, 60)}" is no point. Give x and y alone.`, index + 1);
      if (rows.length === 0) name ??= content;
      else if (/^[-+.\d]+([\s,;]|$)/.test(content)) throw error();
      else stray ??= error();
    }
  }
  return { name: name ?? "", rows };
}

/** The two sides, each from the nose. */
function splitSides(rows: Row[]): Row[][] {
  const [first, ...others] = rows;
  const isCounts = [first.x, first.y].every((count) => Number.isInteger(count) && count > 1);
  if (isCounts && others[0].x < others[1].x) {
    if (first.x + first.y !== others.length) {
      const counts = `it counts ${first.x} and ${first.y} points, but ${others.length} follow`;
      throw refusal(`${counts}. Correct the counts, or copy the file again.`, first.line);
    }
    return [others.slice(0, first.x), others.slice(first.x)];
  }
  const nose = rows.reduce((best, { x }, index) => (x < rows[best].x ? index : best), 0);
  return [rows.slice(0, nose + 1).reverse(), rows.slice(nose)];
}

function checkSide(side: Row[], nose: number, chord: number): void {
  const back = side.find(({ x }, index) => index > 0 && x < side[index - 1].x - BACK_STEP * chord);
  if (back) {
    throw refusal(`the outline turns back at x = ${back.x}. ${LAYOUTS}`, back.line);
  }
  const [start, end] = [side[0], side[side.length - 1]];
  if (side.length < 2 || start.x > nose + END_GAP * chord || end.x < nose + (1 - END_GAP) * chord) {
    const span = `one side runs only from x = ${start.x} to ${end.x}`;
    throw refusal(`${span}. Copy the file again if it is cut short. ${LAYOUTS}`, end.line);
  }
}

const areaUnder = (side: readonly Vector2[]): number =>
  side.slice(1).reduce((sum, { x, y }, index) => sum + ((x - side[index].x) * (y + side[index].y)) / 2, 0);

/**
 * Reads the text of an aerofoil's `.dat` file, in Selig's layout or in Lednicer's, for `CreateFoil`. Its points may have any unit.
 * @throws a `FluidError` with the code `INVALID_MESH`, which gives the line at fault
 */
export function ReadAerofoil(text: string): IAerofoil {
  if (typeof text !== "string") {
    throw refusal(`it is ${describeValue(text)}. Give its content as a string: await file.text().`);
  }
  if (text.length > MOST_CHARACTERS) {
    throw refusal("it has over 1,000,000 characters. A few hundred points are enough.");
  }
  if (text.includes("\0")) {
    throw refusal("it is binary, or UTF-16 that was read as UTF-8. Save it as UTF-8 text.");
  }
  const { name, rows } = readRows(text);
  const huge = rows.find(({ x, y }) => !Number.isFinite(x + y));
  if (huge || rows.length < 4) {
    throw refusal(
      `it has ${huge ? "a number that is not finite" : `${rows.length} points`}. ${LAYOUTS}`,
      huge?.line,
    );
  }
  const sides = splitSides(rows);
  const places = sides.flat().map(({ x }) => x);
  const nose = places.reduce((a, b) => Math.min(a, b));
  const chord = places.reduce((a, b) => Math.max(a, b)) - nose;
  sides.forEach((side) => checkSide(side, nose, chord));
  const [upper, lower] = sides
    .map((side) => side.map(({ x, y }) => new Vector2((x - nose) / chord, y / chord)))
    .sort((a, b) => areaUnder(b) - areaUnder(a));
  if (!(areaUnder(upper) > areaUnder(lower))) {
    throw refusal("its outline encloses no area. Give both sides of a section that has a thickness.");
  }
  return { name, upper, lower };
}

/** The height of a side at x. It is linear in √x between the points, which keeps the nose round. */
export function heightAt(side: readonly Vector2[], x: number): number {
  const next = side.findIndex((point) => point.x > x);
  if (next <= 0) {
    return side[next < 0 ? side.length - 1 : 0].y;
  }
  const [from, to] = [side[next - 1], side[next]];
  return (
    from.y + ((to.y - from.y) * (Math.sqrt(x) - Math.sqrt(from.x))) / (Math.sqrt(to.x) - Math.sqrt(from.x))
  );
}
