import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import { outwardOf } from "../../src/immersed/solidField.js";
import { PROBE_GAP } from "../../src/models/twoFluids/wetAreas.js";
import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, optional, record } from "../../src/state/kinds.js";
import { cross, scale } from "../../src/math/vectors.js";
import { addOuterProduct } from "../bodies/shapeProperties.js";
import { zeroMatrix } from "../math/spatial.js";
import type { Pose } from "../math/pose.js";
import type { Displacement, StillWater, WetSurface, WettedShape, Wetting } from "../medium/medium.js";
import { addSqueezeFilms } from "./squeezeFilm.js";

/** The wet share that added mass is estimated from falls by no more than this factor a tick, or the predicted load would throw the body. */
const SHARE_DECAY = 0.95;
/** The levels follow the measured ones by this share a tick. */
const LEVEL_RATE = 0.15;
/** Wet shares that differ by less than this are the same. */
const ROUNDING = 1e-3;
/** A surface begins to move the water from this many cells above it. */
const WETTING_GAP = 1;
/** A body pierces the surface in full once a tenth of it is wet, and a tenth dry. */
const PIERCING_SLOPE = 10;
/** The wet shares of the inner side between which it goes from dry to measured. The probes miss water under their own height. */
const DRY_INSIDE = [0.05, 0.25];
const BISECTIONS = 14;

/** Over the still surface, in m: the levels on the body's outer surface, and on the inner side of its sheets. */
interface Levels {
  readonly outer: number;
  /** None while that side is dry. */
  readonly inner?: number;
  /** The height of the body's origin when they were measured. */
  readonly base: number;
}

const LEVELS = record<Levels>({
  outer: ["outer", NUMBER],
  inner: ["inner", optional(NUMBER)],
  base: ["base", NUMBER],
});

/** A shape's markers along `up`, in grid units from the still surface. */
class Elevation {
  public readonly heights: Float64Array;
  /** Of the outward normals. */
  public readonly slopes: Float64Array;
  /** Of the origin. */
  public readonly base: number;
  public readonly lowest: number = Infinity;
  public readonly highest: number = -Infinity;

  public constructor(
    public readonly shape: BodyShape,
    pose: Pose,
    { up, height, box }: StillWater,
  ) {
    const { x, y, z } = up.applyRotationQuaternion(pose.rotation.conjugate());
    const base = (this.base = (up.dot(pose.position) - height) / box.grid.unit);
    const outward = outwardsOf(shape);
    this.heights = new Float64Array(outward.length);
    this.slopes = new Float64Array(outward.length);
    for (const [index, { surfacePoint: at, normal }] of shape.markers.entries()) {
      this.heights[index] = base + at[0] * x + at[1] * y + at[2] * z;
      this.slopes[index] = outward[index] * (normal[0] * x + normal[1] * y + normal[2] * z);
      this.lowest = Math.min(this.lowest, this.heights[index]);
      this.highest = Math.max(this.highest, this.heights[index]);
    }
  }

  /** The share of a side whose probes would be wet under a level. `side` is 1 for the outer one, and −1 for the inner. */
  public wetShare(side: number, level: number): number {
    const { markers } = this.shape;
    let [wet, all] = [0, 1e-30];
    for (let index = 0; index < markers.length; index++) {
      const area = side > 0 || markers[index].sheet ? markers[index].area : 0;
      const depth = level - this.heights[index] - side * PROBE_GAP * this.slopes[index];
      wet += area * Math.min(1, Math.max(0, depth + 0.5));
      all += area;
    }
    return wet / all;
  }

  /** The level that wets this share of a side. Where any of many would, it is the one nearest to `usual`. */
  public levelOf(side: number, share: number, usual: number): number {
    let [low, high] = [this.lowest - PROBE_GAP - 0.5, this.highest + PROBE_GAP + 0.5];
    if (Math.abs(this.wetShare(side, usual) - share) < ROUNDING) {
      return usual;
    }
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      [low, high] =
        this.wetShare(side, middle) < Math.min(Math.max(share, 1e-4), 1 - 1e-4)
          ? [middle, high]
          : [low, middle];
    }
    return (low + high) / 2;
  }

  /** The volume under a level that the solid's or the sheets' markers enclose, by the divergence theorem, and its moment, in the body's frame. */
  public enclosed(ofSheets: boolean, level: number): number[] {
    const { markers } = this.shape;
    const top = Math.min(level, this.highest);
    let [volume, x, y, z] = [0, 0, 0, 0];
    for (let index = 0; index < markers.length; index++) {
      const { sheet, area, surfacePoint: at } = markers[index];
      const column =
        sheet === ofSheets ? area * this.slopes[index] * Math.min(0, this.heights[index] - top) : 0;
      volume += column;
      x += column * at[0];
      y += column * at[1];
      z += column * at[2];
    }
    return [volume, x, y, z];
  }
}

const outwards = new WeakMap<BodyShape, number[]>();

function outwardsOf(shape: BodyShape): number[] {
  const known = outwards.get(shape) ?? shape.markers.map((marker) => outwardOf(marker, shape));
  outwards.set(shape, known);
  return known;
}

/**
 * The water's level round one rigid frame, found from the share of its surface that the flow reports wet. The flow's loads come
 * late, and a late spring rings. So the body gets the hydrostatic load for this level at once, and the flow's load less that later.
 */
export class Waterline implements Wetting {
  private levels?: Levels;
  private heldShare = 0;

  public constructor(private readonly water: () => StillWater) {}

  public displacement(shape: BodyShape, pose: Pose): Displacement {
    const { box, densities } = this.water();
    const { unit, unitVolume } = box.grid;
    const elevation = new Elevation(shape, pose, this.water());
    const [outer, inner] = [this.levels?.outer ?? 0, this.innerLevel(elevation)];
    const [whole] = elevation.enclosed(false, Infinity);
    const solid = elevation
      .enclosed(false, outer / unit)
      .map((part) => (whole > 0 ? (part * shape.volume) / whole : 0));
    const [outside, inside] = [outer, inner].map((level) => elevation.enclosed(true, level / unit));
    const wet = solid.map((part, index) => part + outside[index] - inside[index]);
    const [mass, ...moment] = [1, ...shape.centroid].map(
      (arm, index) =>
        unitVolume * (densities[1] * shape.volume * arm + (densities[0] - densities[1]) * wet[index]),
    );
    return {
      volume: wet[0] * unitVolume,
      mass,
      moment: Vector3.FromArray(moment).scaleInPlace(unit).applyRotationQuaternionInPlace(pose.rotation),
    };
  }

  public wetSurface(properties: WettedShape, pose: Pose, travel: number): WetSurface {
    const { shape, addedMassLength: length } = properties;
    const water = this.water();
    const { unit, unitVolume } = water.box.grid;
    const elevation = new Elevation(shape, pose, water);
    const { heights, slopes } = elevation;
    const [outer, inner] = [this.levels?.outer ?? 0, this.innerLevel(elevation)];
    const wetness = (index: number, level: number): number =>
      Math.min(1, Math.max(0, (level + travel) / unit - heights[index] + WETTING_GAP));
    let [wet, outerWet, outerArea, area] = [0, 0, 0, 0];
    const wetAreas = shape.markers.map(({ sheet, area: own }, index) => {
      const [outside, inside] = [own * wetness(index, outer), sheet ? own * wetness(index, inner) : 0];
      [outerWet, outerArea] = [outerWet + outside, outerArea + own];
      [wet, area] = [wet + outside + inside, area + (sheet ? 2 * own : own)];
      return outside + inside;
    });
    // What is dry counts as far as the body has been wetter of late, and for the upper fluid.
    const [below, above] = water.densities;
    const outerShare = outerWet / outerArea;
    const dry = Math.max(above / below, this.heldShare - outerShare);
    const normalArea = zeroMatrix();
    shape.markers.forEach(({ sheet, area: own, normal, surfacePoint }, index) => {
      // The surface yields, so an upright wall moves the water only as far out as it lies deep.
      const depth = Math.max(0, Math.max(outer, inner) + travel - unit * heights[index]) + unit / 2;
      const reach = 1 - (1 - slopes[index] ** 2) * Math.max(0, 1 - depth / length);
      const weight = reach * wetAreas[index] + dry * ((sheet ? 2 * own : own) - wetAreas[index]);
      addOuterProduct(
        normalArea,
        [...normal, ...cross(scale(surfacePoint, unit), normal)],
        (weight * unitVolume) / unit,
      );
    });
    addSqueezeFilms(normalArea, properties, pose, travel, water);
    const piercing = Math.min(1, PIERCING_SLOPE * Math.min(outerShare, 1 - outerShare));
    return { share: wet / area + dry * (1 - wet / area), normalArea, piercing };
  }

  /** Takes in the wet shares that a tick has measured, at its pose. */
  public observe(shape: BodyShape, pose: Pose, shares: ArrayLike<number>): void {
    const water = this.water();
    const { unit } = water.box.grid;
    const elevation = new Elevation(shape, pose, water);
    const follow = (measured: number, last = measured): number => last + LEVEL_RATE * (measured - last);
    const outer = follow(unit * elevation.levelOf(1, shares[0], 0), this.levels?.outer);
    const flooding = Math.min(1, (shares[1] - DRY_INSIDE[0]) / (DRY_INSIDE[1] - DRY_INSIDE[0]));
    const { lowest, base } = elevation;
    let inner: number | undefined;
    if (flooding > 0) {
      const measured = unit * (lowest + flooding * (elevation.levelOf(-1, shares[1], 0) - lowest));
      inner = follow(measured, this.levels?.inner === undefined ? measured : this.innerLevel(elevation));
    }
    this.levels = { outer, inner, base: unit * base };
    this.heldShare = Math.max(SHARE_DECAY * this.heldShare, elevation.wetShare(1, outer / unit));
  }

  /** @param isDryInside - or else its sheets have the still water on both sides */
  public restart(isDryInside: boolean): void {
    this.levels = isDryInside ? undefined : { outer: 0, inner: 0, base: 0 };
    this.heldShare = 0;
  }

  public keep(state: Keeper): void {
    state.field("levels", optional(LEVELS), this.levels, (saved) => (this.levels = saved));
    state.field("heldShare", NUMBER, this.heldShare, (saved) => (this.heldShare = saved));
  }

  /** Water that stands at another level than that outside is in a vessel, and goes up and down with it. */
  private innerLevel({ base }: Elevation): number {
    const { levels } = this;
    const { unit } = this.water().box.grid;
    if (levels?.inner === undefined) {
      return -Infinity;
    }
    const carried = Math.min(1, Math.abs(levels.outer - levels.inner) / (PROBE_GAP * unit));
    return levels.inner + carried * (unit * base - levels.base);
  }
}
