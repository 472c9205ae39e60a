import { wgsl, type WgslModule } from "../../gpu/module.js";
import { triple, type Grid, type Triple } from "../../grid/grid.js";

/** One grid of the hierarchy. All of them lie in the same buffers, the finest first. */
export interface Level {
  readonly cells: Triple;
  readonly count: number;
  /** The index of its first cell. */
  readonly first: number;
}

/** Each level joins the cells of the last in twos along every axis, down to two a side. An odd cell stays alone. */
export function createLevels(grid: Grid): Level[] {
  const levels = [{ cells: grid.cells, count: grid.cellCount, first: 0 }];
  for (let [last] = levels; Math.max(...last.cells) > 2; levels.push(last)) {
    const { cells: finer, first, count } = last;
    const cells = triple((axis) => Math.ceil(finer[axis] / 2));
    last = { cells, count: cells[0] * cells[1] * cells[2], first: first + count };
  }
  return levels;
}

/** `levelOf(depth)`, and the indexing of a level's cells. */
export function levelsWgsl(grid: Grid, levels: readonly Level[]): WgslModule {
  const table = levels.map(({ cells, first }) => `Level(vec3i(${cells.join(", ")}), ${first})`);
  return wgsl({ provides: ["levels"] })`
struct Level {
  cells: vec3i,
  first: i32,
}

const DIMENSIONS = ${grid.dimensions};
const PERIODIC = vec3<bool>(${grid.periodic.join(", ")});
const DEEPEST = ${levels.length - 1};
const LEVELS = array(${table.join(", ")});

fn levelOf(depth: i32) -> Level {
  return LEVELS[depth];
}

fn countOf(cells: vec3i) -> i32 {
  return cells.x * cells.y * cells.z;
}

fn cellAmong(cells: vec3i, index: i32) -> vec3i {
  let row = index / cells.x;
  let layer = row / cells.y;
  return vec3i(index - row * cells.x, row - layer * cells.y, layer);
}

fn stridesOf(level: Level) -> vec3i {
  return vec3i(1, level.cells.x, level.cells.x * level.cells.y);
}

fn indexIn(level: Level, cell: vec3i) -> i32 {
  return level.first + dot(cell, stridesOf(level));
}
`;
}

/**
 * `balanceAt(level, cell, wraps)`: the operator A, with (Ax)ᵢ = Σ kᵢⱼ(xᵢ − xⱼ) over a cell's neighbours j. `conductances`
 * holds each cell's k on its low faces, which is 0 on a wall, and x is `values`. Only the axes that `wraps` are periodic.
 */
export const operatorWgsl = wgsl({ needs: ["levels", "conductances", "values"] })`
struct Balance {
  // (Ax)ᵢ, Aᵢᵢ, and the cell's share of xᵀAx.
  outflow: f32,
  diagonal: f32,
  energy: f32,
}

fn addAxis(balance: Balance, index: i32, axis: i32, isEnd: vec2<bool>, stride: i32, count: i32, wraps: bool) -> Balance {
  let sides = index + stride * vec2i(-1, 1) * select(vec2i(1), vec2i(1 - count), isEnd);
  let faces = vec2f(conductances[DIMENSIONS * index + axis], conductances[DIMENSIONS * sides.y + axis]);
  let links = select(faces, vec2f(), isEnd & vec2(!wraps));
  let drops = values[index] - vec2f(values[sides.x], values[sides.y]);
  return Balance(
    balance.outflow + dot(links, drops),
    balance.diagonal + links.x + links.y,
    balance.energy + links.x * drops.x * drops.x,
  );
}

fn balanceAt(level: Level, cell: vec3i, wraps: vec3<bool>) -> Balance {
  let index = indexIn(level, cell);
  let strides = stridesOf(level);
  let isFirst = cell == vec3i();
  let isLast = cell == level.cells - 1;
  var balance = addAxis(Balance(), index, 0, vec2(isFirst.x, isLast.x), 1, level.cells.x, wraps.x);
  balance = addAxis(balance, index, 1, vec2(isFirst.y, isLast.y), strides.y, level.cells.y, wraps.y);
  if (DIMENSIONS == 3) {
    balance = addAxis(balance, index, 2, vec2(isFirst.z, isLast.z), strides.z, level.cells.z, wraps.z);
  }
  return balance;
}
`;
