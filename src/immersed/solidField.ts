import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Bindings, type Kernel } from "../gpu/kernel.js";
import { wgsl } from "../gpu/module.js";
import { Struct } from "../gpu/struct.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import { dot, subtract } from "../math/vectors.js";
import type { FieldSet } from "../step/fieldSet.js";
import { placeWgsl, type BodyTable } from "./bodyTable.js";
import { pointStruct } from "./points.js";
import type { BodyShape, Marker } from "./shape/bodyShape.js";

/** In fixed point. All are zero far from the bodies. */
const CELL_FIELDS = {
  /** The share of the cell that solids fill, smoothed over about a cell. It sums to their volume. Its top bits are `FREE` and `HELD`. */
  share: "u32",
  /** What stands for that share round a thin part, which is thickened until no fluid gets through. */
  seal: "u32",
  /** The nearest marker, or else inner point, in the low bits, under its nearness. */
  owner: "u32",
} as const;

const cellStruct = new Struct("SolidCell", CELL_FIELDS);
const summedCellStruct = new Struct("SummedCell", {
  share: "atomic<u32>",
  seal: "atomic<u32>",
  owner: "atomic<u32>",
});

/** The motion of a body round one of its markers or inner points, at the end of the stage. */
const wallStruct = new Struct("Wall", {
  position: "vec3f",
  velocity: "vec3f",
  spin: "vec3f",
  /** What the stage has added to the last two. */
  velocityGain: "vec3f",
  spinGain: "vec3f",
});

export const sideStruct = new Struct("Side", {
  /** Half the thickness of the part under a marker: 0 on a sheet, and negative where it needs no seal. */
  halfThickness: "f32",
  /** 1 if its normal points to the body's outer side, and −1 if not. */
  outward: "f32",
});

/** A sheet's outer side is the one that faces away from the centroid. A flat sheet takes either, the same for all its markers. */
export function outwardOf({ sheet, surfacePoint, normal }: Marker, { centroid }: BodyShape): number {
  const tieBreak = dot(normal, [0.013, -0.1, 0.029]);
  return !sheet || dot(normal, subtract(surfacePoint, centroid)) + tieBreak >= 0 ? 1 : -1;
}

const encodingWgsl = wgsl({ needs: ["grid"] })`
// The axes along which the box ends.
const BOUNDED = !PERIODIC & vec3(true, true, IS_3D);
const WHOLE = 65536.0;
const OWNER_BITS = 22u;
// In the outermost cells: a dynamic body is near; another body is near, or one that goes through the face.
const FREE = 1u << 31u;
const HELD = 1u << 30u;
// The solidity at which faces begin to close, and that at which they are closed. Set on a cylinder's added mass.
const OPEN_SOLIDITY = 0.3;
const CLOSED_SOLIDITY = 0.75;
`;

/** `sealOf(offset, normal, area)`: a cell's `seal`. The marker stands for a disc on the middle surface, which overlaps its neighbours. */
export const sealWgsl = wgsl({ imports: [encodingWgsl], needs: ["grid"] })`
// A thin part acts as if it reached this far to each side of its middle, in cells. The second is the slope of a solid's share.
const SEAL_REACH = 1.0;
const SEAL_SLOPE = 0.7;

fn sealOf(offset: vec3f, normal: vec3f, area: f32) -> u32 {
  let across = dot(offset, normal);
  let along = length(offset - across * normal) - 0.75 * select(area, sqrt(area), IS_3D);
  let gap = length(vec2f(across, max(along, 0.0)));
  return u32(WHOLE * max(0.5 * (OPEN_SOLIDITY + CLOSED_SOLIDITY) + SEAL_SLOPE * (SEAL_REACH - gap), 0.0));
}
`;

/** `Reach`: the cells that a marker or an inner point can own. */
export const reachWgsl = wgsl({ imports: [placeWgsl], needs: ["markers", "innerPoints"] })`
const MARKER_REACH = 2.2;

struct Reach {
  centre: vec3f,
  // The spacing of the inner points, in cells.
  width: f32,
  low: vec3i,
  high: vec3i,
}

fn pointAt(index: u32) -> Point {
  if (index < stage.markerCount) {
    return markers[index];
  }
  return innerPoints[index - stage.markerCount];
}

fn isWall(point: Point) -> bool {
  return bodies[point.body].isPresent == 1u && bodies[point.body].isSoft == 0u;
}

fn reachOf(index: u32, point: Point, position: vec3f) -> Reach {
  let centre = periodicImage(position) / SPACING;
  let side = pow(max(point.weight, 1e-9), 1.0 / f32(DIMENSIONS));
  let width = select(1.0, side, side > 1.2);
  let radius = select(1.5 * width, MARKER_REACH, index < stage.markerCount) * vec3f(1.0, 1.0, f32(IS_3D));
  let bounded = clamp(centre, vec3f(-8.0), vec3f(CELLS + 8));
  return Reach(centre, width, vec3i(ceil(bounded - radius - 0.5)), vec3i(floor(bounded + radius - 0.5)));
}

fn isInGrid(cell: vec3i) -> bool {
  return all(PERIODIC | (cell == insideCell(cell)));
}
`;

/** How solid each cell is, and how far its faces are closed. */
const solidityWgsl = wgsl({ imports: [encodingWgsl], needs: ["grid"] })`
// It sums to the solids' volume, and has their centroid. The points' lattice leaves a ripple in it, and more than that is an overlap.
fn displacingShare(cell: vec3i) -> f32 {
  let share = f32(solids[scalarIndex(cell)].share % HELD) / WHOLE;
  return select(share, 1.0, share > 1.2);
}

// The same without the ripple.
fn solidShare(cell: vec3i) -> f32 {
  let share = displacingShare(cell);
  return select(share, 1.0, share > 0.97);
}

// It is ½ on a solid's surface, and rises inward.
fn solidity(cell: vec3i) -> f32 {
  return max(solidShare(cell), f32(solids[scalarIndex(cell)].seal) / WHOLE);
}

fn closedShareOf(level: f32) -> f32 {
  return saturate((level - OPEN_SOLIDITY) / (CLOSED_SOLIDITY - OPEN_SOLIDITY));
}

fn nodeSolidity(component: i32, cell: vec3i) -> f32 {
  return 0.5 * (solidity(cell) + solidity(cell - axisVector(component)));
}

fn hasOwner(cell: vec3i) -> bool {
  return solids[scalarIndex(cell)].owner != 0u;
}

// The markers come first, and then the inner points.
fn ownerOf(cell: vec3i) -> u32 {
  return solids[scalarIndex(cell)].owner & ((1u << OWNER_BITS) - 1u);
}

// The axes along which a cell lies in the film between a dynamic body and a face of the box. The film stays open along the face,
// however near the body comes. That bounds its added mass, and no hollow of it becomes a sealed piston.
fn filmAxes(cell: vec3i) -> vec3<bool> {
  let isOutermost = (cell == vec3i()) | (cell == CELLS - 1);
  return BOUNDED & isOutermost & vec3((solids[scalarIndex(cell)].share & (FREE | HELD)) == FREE);
}

// 1 − θ, for the open share θ of a cell's low face.
fn closedShare(component: i32, cell: vec3i) -> f32 {
  if (!hasOwner(cell)) {
    return 0.0;
  }
  let isAlongFilm = any(filmAxes(cell) & (axisVector(component) == vec3i()));
  return select(closedShareOf(nodeSolidity(component, cell)), 0.0, isAlongFilm);
}
`;

const wallVelocityWgsl = wgsl({ needs: ["grid", "solids"] })`
// The velocity of a cell's owner at a node, and what the stage has added to it.
fn wallVelocity(component: i32, node: vec3i, cell: vec3i) -> vec2f {
  let wall = walls[ownerOf(cell)];
  let arm = nearestImage((vec3f(node) + nodeOffset(component)) * SPACING - wall.position);
  return vec2f((wall.velocity + cross(wall.spin, arm))[component], (wall.velocityGain + cross(wall.spinGain, arm))[component]);
}
`;

const SCATTER = /* wgsl */ `
fn claim(cell: vec3i, index: u32, nearness: f32) {
  atomicMax(&sums[scalarIndex(cell)].owner, (u32(1.0 + 1022.0 * saturate(nearness)) << OWNER_BITS) | index);
}

// A quadratic B-spline. What a point in the box spreads beyond a face goes to the cell inside that.
fn spread(cell: vec3i, offset: vec3f, width: f32, volume: f32) {
  let gaps = abs(offset) / width;
  let tails = max(1.5 - gaps, vec3f());
  let weights = select(0.5 * tails * tails, 0.75 - gaps * gaps, gaps < vec3f(0.5)) / width;
  let weight = weights.x * weights.y * select(1.0, weights.z, IS_3D);
  atomicAdd(&sums[scalarIndex(cell)].share, u32(round(WHOLE * volume * weight)));
}

fn wallOf(point: Point, placed: Placed) -> Wall {
  let body = bodies[point.body];
  let share = stage.span / stage.duration;
  let spin = mix(body.startSpin, body.endSpin, stage.fraction);
  let gain = placed.velocity - place(point, stage.fraction - share).velocity;
  return Wall(periodicImage(placed.position), placed.velocity, spin, gain, share * (body.endSpin - body.startSpin));
}

fn run(index: u32) {
  if (index >= min(stage.markerCount + stage.innerPointCount, 1u << OWNER_BITS) || !isWall(pointAt(index))) {
    return;
  }
  let point = pointAt(index);
  let placed = place(point, stage.fraction);
  let isMarker = index < stage.markerCount;
  walls[index] = wallOf(point, placed);
  let reach = reachOf(index, point, placed.position);
  let isThrough = any(BOUNDED & ((reach.centre < vec3f(-0.5)) | (reach.centre > vec3f(CELLS) + 0.5)));
  let isFree = bodies[point.body].mobility > 0.0 && !isThrough;
  // A thin part that lies on the film must close the face above it.
  let lift = select(vec3f(), min(max(reach.centre, vec3f(1.0)), vec3f(CELLS - 1)) - reach.centre, BOUNDED & vec3(isFree));
  let halfThickness = sides[min(index, stage.markerCount - 1u)].halfThickness;
  for (var z = reach.low.z; z <= reach.high.z; z++) {
    for (var y = reach.low.y; y <= reach.high.y; y++) {
      for (var x = reach.low.x; x <= reach.high.x; x++) {
        let cell = vec3i(x, y, z);
        let offset = vec3f(cell) + 0.5 - reach.centre;
        if (any(BOUNDED & ((cell <= vec3i()) | (cell >= CELLS - 1)))) {
          atomicOr(&sums[scalarIndex(cell)].share, select(HELD, FREE, isFree));
        }
        if (!isMarker) {
          if (isInGrid(cell) || isInBox(placed.position)) {
            spread(cell, offset, reach.width, point.weight);
          }
          if (isInGrid(cell)) {
            claim(cell, index, 0.5 - length(offset) / (6.0 * reach.width));
          }
        } else if (isInGrid(cell) && length(offset) < MARKER_REACH) {
          claim(cell, index, 1.0 - 0.5 * length(offset) / MARKER_REACH);
          if (halfThickness >= 0.0) {
            let fromMiddle = offset - lift + (halfThickness - point.depth) * placed.normal;
            atomicMax(&sums[scalarIndex(cell)].seal, sealOf(fromMiddle, placed.normal, point.weight));
          }
        }
      }
    }
  }
}
`;

/** The rigid frames of a table of bodies, as fields on a grid of equal cells: how solid each cell is, whose it is, and how that moves. */
export class SolidField {
  /** Declares `solidShare`, `solidity`, `closedShare`, `filmAxes` and `ownerOf`. */
  public readonly solidity: Bindings;
  /** Declares those, and `wallVelocity`. */
  public readonly motion: Bindings;
  /** Binds `markers`, `innerPoints` and `bodies`, for `reachWgsl`. */
  public readonly points: Bindings;
  /** A `Side` for each marker. */
  public readonly sides: GpuBuffer;
  private readonly cells: GpuBuffer;
  private readonly walls: GpuBuffer;
  private readonly scatter: Kernel;

  public constructor(
    { gpu, grid, stages }: FieldSet,
    private readonly table: BodyTable,
  ) {
    this.cells = gpu.buffer("solid cells", grid.cellCount * cellStruct.bytes);
    this.walls = gpu.buffer("walls", wallStruct.bytes);
    this.sides = gpu.buffer("sides of the markers", sideStruct.bytes);
    this.solidity = { solids: { ...reads(this.cells, cellStruct), imports: [cellStruct, solidityWgsl] } };
    this.motion = {
      ...this.solidity,
      walls: { ...reads(this.walls, wallStruct), imports: [wallStruct, wallVelocityWgsl] },
    };
    this.points = { ...table.bindings, innerPoints: reads(table.innerPoints, pointStruct) };
    this.scatter = gpu.kernel({
      label: "place solids",
      bindings: {
        stage: stages.current,
        ...this.points,
        sides: reads(this.sides, sideStruct),
        walls: writes(this.walls, wallStruct),
        sums: writes(this.cells, summedCellStruct),
      },
      imports: [gridWgsl(grid), sealWgsl, reachWgsl],
      code: SCATTER,
    });
  }

  /** The markers and the inner points. */
  public get pointCount(): number {
    return this.table.markerCount + this.table.innerPointCount;
  }

  /** Follows `table.setShapes`. */
  public setShapes(): void {
    const sides = this.table.shapes.flatMap((shape) =>
      shape.markers.map((marker) => ({
        halfThickness: marker.sheet ? 0 : (marker.thickness ?? -2) / 2,
        outward: outwardOf(marker, shape),
      })),
    );
    this.sides.upload(sideStruct, sides);
    this.walls.reserve(this.pointCount * wallStruct.bytes);
    this.cells.clear();
  }

  /** Puts the bodies where they are at the end of the current stage. */
  public place(): void {
    if (this.pointCount > 0) {
      this.cells.clear();
      this.scatter.dispatch(this.pointCount);
    }
  }
}
