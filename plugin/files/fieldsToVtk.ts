import type { Grid } from "../../src/grid/grid.js";
import { checkVolume, type FluidVolume } from "../volume/fluidVolume.js";
import { dataArrayAsync, element, fieldDataAsync, vtkFile } from "./vtkXml.js";

/** In m/s: each component is the mean of its cell's two faces. */
function centredVelocity(grid: Grid, staggered: Float32Array): Float32Array {
  const { cells, dimensions, strides, unit } = grid;
  const velocity = new Float32Array(3 * grid.cellCount);
  for (let row = 0; row < cells[1] * cells[2]; row++) {
    for (let axis = 0; axis < dimensions; axis++) {
      const first = grid.nodeIndex(axis, [0, row % cells[1], Math.floor(row / cells[1])]);
      for (let x = 0; x < cells[0]; x++) {
        velocity[3 * (row * cells[0] + x) + axis] =
          (unit * (staggered[first + x] + staggered[first + x + strides[axis]])) / 2;
      }
    }
  }
  return velocity;
}

/**
 * A volume's flow as the text of a `.vtr` file, for ParaView: `velocity` in m/s and `pressure` in Pa, and with a free
 * surface `fraction`, as `sampleAsync` gives them at the centre of every cell.
 */
export async function FieldsToVtkAsync(volume: FluidVolume): Promise<string> {
  const { name, size, center, system } = checkVolume("FieldsToVtkAsync", volume);
  const { time } = system;
  const { grid, velocity, pressure, fraction } = await volume.readFieldsAsync();
  const extent = grid.cells.map((count) => `0 ${count}`).join(" ");
  const [sides, middle] = [size.asArray(), center.asArray()];
  const faces = [0, 1, 2].map((axis) => {
    const line = grid.axes[axis];
    const places = Float64Array.from(
      { length: line.cells + 1 },
      (_, face) => middle[axis] + sides[axis] * (line.position(face) / line.length - 0.5),
    );
    return dataArrayAsync("xyz"[axis], places);
  });
  const arrays = [
    dataArrayAsync("velocity", centredVelocity(grid, velocity), 3),
    dataArrayAsync("pressure", pressure),
    ...(fraction ? [dataArrayAsync("fraction", fraction)] : []),
  ];
  return vtkFile(
    "RectilinearGrid",
    { WholeExtent: extent },
    await fieldDataAsync(time, "volumeName", [name]),
    element(
      "Piece",
      { Extent: extent },
      element("CellData", { Vectors: "velocity", Scalars: "pressure" }, ...(await Promise.all(arrays))),
      element("Coordinates", {}, ...(await Promise.all(faces))),
    ),
  );
}
