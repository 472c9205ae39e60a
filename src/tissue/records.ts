// What the kernels of a tissue share. Times in ms of the tissue's own, potentials in mV, lengths in grid units.
import { Struct, type Values } from "../gpu/struct.js";

/** What is constant at a node. */
export const siteStruct = new Struct("Site", {
  firstLink: "u32",
  endLink: "u32",
  volume: "f32",
  /** Gershgorin's bound on its row of the matrix of `total` conductances. */
  bound: "f32",
  /** The bits of the stimuli that reach it. */
  stimuli: "u32",
});

/** The conductance to a neighbour: intracellular, and intracellular plus extracellular. */
export const conductanceStruct = new Struct("Conductance", { node: "u32", inner: "f32", total: "f32" });

/** The potential across the membrane, above the resting one. Kernels bind it as a plain float. */
export const membraneStruct = new Struct("Membrane", { potential: "f32" });

/** What changes at a node, whatever its cell model. All is zero at the start. */
export const activityStruct = new Struct("Activity", {
  /** As a share of the peak. */
  tension: "f32",
  /** The steps that it has taken. Each node counts them, since no uniform can change between two dispatches. */
  clock: "u32",
  /**
   * The clock after its potential last rose through the middle of the action potential, or 0 if it never has; and the
   * share of a step by which the crossing came earlier.
   */
  activationStep: "u32",
  lateness: "f32",
});

/** The extracellular potential at a node, and the state of Chebyshev's iteration for it. */
export const extracellularStruct = new Struct("Extracellular", {
  value: "f32",
  change: "f32",
  source: "f32",
  round: "f32",
});

const PULSE_FIELDS = {
  /** The bit of its stimulus. */
  stimulus: "u32",
  firstStep: "u32",
  /** In steps. A last part of one gets its share. */
  length: "f32",
  /** In mV/ms. */
  rate: "f32",
} as const;

export type Pulse = Values<typeof PULSE_FIELDS>;

export const pulseStruct = new Struct("Pulse", PULSE_FIELDS);

/** One tissue in one tick. */
export const tissueStruct = new Struct("Tissue", {
  nodeCount: "u32",
  pulseCount: "u32",
  /** 1 − exp(−step/time constant), for a rising and for a falling tension. */
  rise: "f32",
  fall: "f32",
  /** Where its body lies among the soft bodies. */
  firstNode: "u32",
  firstStrain: "u32",
  strainCount: "u32",
});
