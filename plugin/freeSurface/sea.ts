// The water round a box: its level, its stream and its waves.
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { triple, type Triple } from "../../src/grid/grid.js";
import type { Sea } from "../../src/models/twoFluids/relaxation.js";
import type { Box } from "../medium/box.js";
import { invalidOption } from "../options/checks.js";
import type { SurfaceSettings } from "./surfaceSettings.js";

/** The zones that make and absorb waves are so many wavelengths wide, but no more than these shares of the box. */
const MAKING = { wavelengths: 1, share: 0.25 };
const ABSORBING = { wavelengths: 2, share: 0.35 };
/** Any other open side absorbs over this share. */
const SIDE_SHARE = 0.15;
/** The rate at a face, over the angular frequency of the waves that it meets. Set on the case freeSurfaceWaves. */
const RATE = 25;
/** The waves grow to their height in this many periods. */
const RAMP_PERIODS = 2;
/** Miche's (1944) limit: a wave breaks when its height exceeds this times its length times tanh kd. */
const STEEPEST = 0.142;

/** SI units. */
export interface Water {
  readonly box: Box;
  readonly level: number;
  /** Its magnitude. */
  readonly gravity: number;
  readonly waves: SurfaceSettings["waves"];
}

/** The k for which ω² = gk·tanh kd, by Newton's method from Eckart's estimate. */
function wavenumberOf(frequency: number, depth: number, gravity: number): number {
  const deep = (frequency ** 2 * depth) / gravity;
  let kd = deep / Math.sqrt(Math.tanh(deep));
  for (let step = 0; step < 5; step++) {
    const tanh = Math.tanh(kd);
    kd -= (kd * tanh - deep) / (tanh + kd * (1 - tanh ** 2));
  }
  return kd / depth;
}

const rounded = (value: number): number => Number(value.toPrecision(3));

/** @throws `INVALID_OPTION` for waves that cannot exist, or that the box cannot hold */
export function checkWavesFit(owner: string, { box, level, gravity, waves }: Water): void {
  if (!waves) {
    return;
  }
  const refuse = (reason: string): never => {
    throw invalidOption(owner, `freeSurface.waves ${reason}`);
  };
  const depth = level - box.low[1];
  if (!(gravity > 0 && depth > 0)) {
    refuse("need gravity, and water over the floor. Give the scene gravity, and freeSurface a level.");
  }
  const number = wavenumberOf((2 * Math.PI) / waves.period, depth, gravity);
  const length = (2 * Math.PI) / number;
  const highest = STEEPEST * length * Math.tanh(number * depth);
  if (waves.height > highest) {
    refuse(
      `of ${waves.period} s in ${rounded(depth)} m of water are ${rounded(length)} m long, and break above a height of ` +
        `${rounded(highest)} m. Lower their height, or lengthen their period.`,
    );
  }
  if (level + 0.75 * waves.height > box.high[1]) {
    refuse("would reach the box's lid. Make size.y larger, or level lower.");
  }
  if (length < 6 * box.grid.unit) {
    refuse(
      `are ${rounded(length)} m long, under 6 cells. Use a cellSize of ${rounded(length / 20)}, or a longer period.`,
    );
  }
}

/** Stokes' wave of the second order. In very shallow water the second harmonic is held to a quarter of the first. */
function stokesWave(
  { box, level, gravity }: Water,
  waves: NonNullable<Water["waves"]>,
  time: number,
  stream: Vector3,
) {
  const { unit } = box.grid;
  const frequency = (2 * Math.PI) / waves.period;
  const depth = level - box.low[1];
  const number = wavenumberOf(frequency, depth, gravity);
  const amplitude =
    (waves.height / 2) * Math.sin((Math.PI / 2) * Math.min(1, time / waves.period / RAMP_PERIODS)) ** 2;
  const coth = 1 / Math.tanh(number * depth);
  const second = (number * amplitude ** 2 * coth * (3 * coth ** 2 - 1)) / 4;
  const held = Math.min(1, amplitude / 4 / second) || 0;
  const wave = waves.direction.scale(number);
  return {
    length: (2 * Math.PI) / number / unit,
    frequency,
    wave: wave.scale(unit).asArray(),
    phase: (wave.dot(box.origin) - (frequency + wave.dot(stream)) * time) % (2 * Math.PI),
    elevations: [amplitude / unit, (held * second) / unit],
    speeds: [amplitude * coth, held * 0.75 * number * amplitude ** 2 * (coth ** 4 - 1)].map(
      (length) => (frequency * length) / unit,
    ),
    undertow: (amplitude ** 2 * frequency * coth) / (2 * depth * unit),
  };
}

/**
 * The sea at the end of a tick, or none if nothing relaxes to it.
 * @param isOpen - whether a face stands for more water beyond it
 */
export function seaOf(
  water: Water,
  isOpen: (face: number) => boolean,
  time: number,
  stream: Vector3,
): Sea | undefined {
  const { box, level, gravity, waves } = water;
  const { extent, unit } = box.grid;
  if (!(gravity > 0 && level > box.low[1])) {
    return undefined;
  }
  const wave = waves && stokesWave(water, waves, time, stream);
  const widthsAt = (side: number): Triple =>
    triple((axis) => {
      const inward = (wave?.wave[axis] ?? 0) * (1 - 2 * side);
      if (wave && inward !== 0) {
        const { wavelengths, share } = inward > 0 ? MAKING : ABSORBING;
        return Math.min(wavelengths * wave.length, share * extent[axis]);
      }
      return axis !== 1 && box.boundedAxes.includes(axis) && isOpen(2 * axis + side)
        ? SIDE_SHARE * extent[axis]
        : 0;
    });
  const [lowWidths, highWidths] = [widthsAt(0), widthsAt(1)];
  const widest = Math.max(...lowWidths, ...highWidths) * unit;
  if (widest === 0) {
    return undefined;
  }
  const still = { frequency: 0, wave: [0, 0, 0], phase: 0, elevations: [0, 0], speeds: [0, 0], undertow: 0 };
  const met = wave?.frequency ?? Math.sqrt((Math.PI * gravity) / widest);
  return {
    ...(wave ?? still),
    lowWidths,
    highWidths,
    rate: RATE * (met + (Math.PI * stream.length()) / widest),
    depth: (level - box.low[1]) / unit,
    stream: box.vectorToGrid(stream),
  };
}
