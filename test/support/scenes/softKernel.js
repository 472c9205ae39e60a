import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { motionStruct } from "../../../dist/src/structure/motion.js";
import { nodeStruct, settingsStruct } from "../../../dist/src/structure/records.js";

/**
 * Runs the solver's own kernel of forces on nodes that a test places, in a volume whose soft bodies have been through
 * a step. SI units, from the box's corner; in 2D, per metre.
 */
export async function openForceKernelAsync(volume) {
  const { box, density } = volume.simulation;
  const { table, gpu } = volume.contents.soft.structures;
  const { unit, dimensions } = box.grid;
  const kernel = gpu.kernels.find(({ source }) => source.label === "soft forces");
  const records = await table.nodes.readAsync();
  const wordOf = (node, field) => new Uint32Array(nodeStruct.read(records, node, field).slice().buffer)[0];
  const kilograms = density * unit ** dimensions;
  const nodes = [...table.ranges.keys()].flatMap((model) => model.nodes);
  const runs = nodes.map((_, node) => [wordOf(node, "firstSlot"), wordOf(node, "endSlot")]);
  const still = nodes.map(() => Vector3.Zero());

  /** The force on each node, and the mass that it reports to need at this substep. */
  async function loadsAsync(points, velocities = still, substep = 1e-3) {
    const motions = motionStruct.allocate(nodes.length);
    points.forEach((point, node) => {
      const [position, velocity] = [point, velocities[node]].map((one) => one.scale(1 / unit).asArray());
      motionStruct.write(motions, node, { position, velocity });
    });
    table.motions.write(motions);
    table.settings.write(Float32Array.of(substep), 4 * settingsStruct.offsetOf("longestSubstep"));
    kernel.dispatch(table.elementCount);
    const slots = await table.slots.readAsync();
    const totals = runs.map(([first, end]) => {
      const total = [0, 0, 0, 0];
      for (let word = 4 * first; word < 4 * end; word++) total[word % 4] += slots[word];
      return total;
    });
    return {
      forces: totals.map((total) => Vector3.FromArray(total).scale(kilograms * unit)),
      needs: totals.map((total) => kilograms * total[3]),
    };
  }
  const rest = nodes.map(({ position }) => Vector3.FromArray(position).scale(unit));
  return { nodes, rest, ranges: table.ranges, kilograms, dimensions, loadsAsync };
}
