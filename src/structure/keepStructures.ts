// What a saved state holds of the soft bodies' memory on the GPU.
import type { Keeper, Run } from "../state/keeper.js";
import type { KeptNetwork } from "./keptNetwork.js";
import type { Model } from "./model.js";
import { motionStruct } from "./motion.js";
import { transferNodes, type NodeMotion, type Whereabouts } from "./nodeTransfer.js";
import {
  correctionStruct,
  momentumErrorStruct,
  mountStruct,
  nodeStateStruct,
  summaryStruct,
} from "./records.js";
import type { StructureTable } from "./structureTable.js";

/** A soft body that is in the table, or will be once a state is loaded. */
export interface KeptStructure {
  readonly model: Model;
  readonly nodes: KeptNetwork;
  readonly markers: Run;
  /** It may be called once the rest of the body's state has been loaded. */
  readonly locate: () => Whereabouts;
}

/** The fields that are left out are found again at the start of each stage. */
const SAVED_STATE = {
  start: "start",
  offset: "offset",
  velocity: "velocity",
  filteredVelocity: "filteredVelocity",
  meanVelocity: "meanVelocity",
  inertia: "inertia",
  stableMass: "stableMass",
};
const SAVED_MOTION = { position: "position", velocity: "dampedVelocity" };
const SAVED_MOUNT = { shift: "shift", tilt: "tilt", force: "force", torque: "torque", isSet: "isSet" };
const SAVED_ERROR = { pending: "pending", accrued: "accrued" };

export function keepStructures(state: Keeper, table: StructureTable, bodies: readonly KeptStructure[]): void {
  const nodes = bodies.map((body) => body.nodes);
  const transferred: (Partial<NodeMotion>[] | undefined)[] = [];
  state.records("states", table.states, nodeStateStruct, nodes, SAVED_STATE, (saved, body) => {
    const { model, locate } = bodies[body];
    return nodes[body].isSame
      ? saved
      : nodeStateStruct.pack((transferred[body] = transferNodes(model, nodes[body], saved, locate())));
  });
  state.records("motions", table.motions, motionStruct, nodes, SAVED_MOTION, (saved, body) =>
    transferred[body]
      ? motionStruct.pack(transferred[body].map(({ start, velocity }) => ({ position: start, velocity })))
      : saved,
  );
  state.records("momentumErrors", table.momentumErrors, momentumErrorStruct, nodes, SAVED_ERROR);
  state.records(
    "loadCorrections",
    table.loadCorrections,
    correctionStruct,
    bodies.map(({ markers }) => markers),
    { force: "force", tank: state.at("loadCorrections").has("tank") ? "tank" : null },
  );
  const anchorCount = bodies.reduce((count, { model }) => count + model.holds.length, 0);
  if (state.has("mounts")) {
    state.records("mounts", table.mounts, mountStruct, anchorCount, SAVED_MOUNT);
  }
  state.records("summaries", table.summaries, summaryStruct, bodies.length, {
    centre: "centre",
    volumeCorrection: "volumeCorrection",
    mayFold: "mayFold",
  });
}
