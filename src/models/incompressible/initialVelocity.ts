import type { Grid, Triple } from "../../grid/grid.js";

/** A velocity field with each component taken at its own nodes. */
export function sampleVelocityField(grid: Grid, velocity: (position: Triple) => Triple): Float32Array {
  const field = new Float32Array(grid.velocityBytes / 4);
  for (let index = 0; index < grid.cellCount; index++) {
    const cell = grid.cellOf(index);
    for (let component = 0; component < grid.dimensions; component++) {
      field[grid.nodeIndex(component, cell)] = velocity(grid.nodePosition(component, cell))[component];
    }
  }
  return field;
}
