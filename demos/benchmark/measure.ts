import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import type { HavokPhysicsWithBindings } from "@babylonjs/havok";
import type { FluidVolume } from "babylon-immersed-fluid";
import { timeCopyAsync } from "./copy.js";
import { bytesMovedBy, labelOf, PART_NAMES, partOf, type Part } from "./parts.js";
import { isDispatch, Recorder, type Recording } from "./recorder.js";
import { replayAsync } from "./replay.js";
import type { Subject } from "./scenes.js";

/** What an engine needs for its kernels to be timed by the GPU's own clock, where the device has one. */
export const ENGINE_OPTIONS = { deviceDescriptor: { requiredFeatures: ["timestamp-query" as const] } };

/** Steps and copies are timed in turn this many times, and the round with the middle ratio counts. */
const ROUNDS = 5;
const STAGES_PER_SUBSTEP = 3;

export interface Measurement {
  readonly name: string;
  readonly cells: readonly number[];
  readonly bytesPerCell: number;
  /** In ns. */
  readonly copyTime: number;
  /** The wall time of a substep, in ns a cell. */
  readonly substepTime: number;
  /** The same while the stream crosses one cell, where there is a stream. */
  readonly crossingTime?: number;
  /** The time of each part's kernels in a substep, in ns a cell. */
  readonly partTimes: Readonly<Record<Part, number>>;
  /** Of a substep. */
  readonly projections: number;
  readonly dispatches: number;
  readonly readbacks: number;
  /** Bytes read and written in a substep, for each cell. */
  readonly traffic: number;
}

interface Round {
  readonly recording: Recording;
  /** In ns. */
  readonly stepTime: number;
  readonly copyTime: number;
}

const labelsOf = ({ submissions }: Recording): string[] => submissions.flat().filter(isDispatch).map(labelOf);

function countSubsteps(recording: Recording): number {
  return labelsOf(recording).filter((label) => label.startsWith("predict")).length / STAGES_PER_SUBSTEP;
}

async function timeRoundsAsync(
  recorder: Recorder,
  engine: WebGPUEngine,
  stepAsync: () => Promise<void>,
): Promise<Round[]> {
  const rounds = [];
  let before = await timeCopyAsync(engine);
  while (rounds.length < ROUNDS) {
    const start = performance.now();
    const recording = await recorder.recordAsync(stepAsync);
    const stepTime = 1e6 * (performance.now() - start);
    const after = await timeCopyAsync(engine);
    rounds.push({ recording, stepTime, copyTime: (before + after) / 2 });
    before = after;
  }
  return rounds;
}

/** The time of each part's kernels in a substep of a recording, in ns. */
async function timePartsAsync(device: GPUDevice, recording: Recording): Promise<Record<Part, number>> {
  const times = Object.fromEntries(PART_NAMES.map((part) => [part, 0])) as Record<Part, number>;
  const substeps = countSubsteps(recording);
  for (const { dispatch, time } of await replayAsync(device, recording.submissions.flat())) {
    times[partOf(labelOf(dispatch))] += (1e6 * time) / substeps;
  }
  return times;
}

async function measureVolumeAsync(
  recorder: Recorder,
  engine: WebGPUEngine,
  volume: FluidVolume,
  { name, dt, warmUpSteps }: Subject,
): Promise<Measurement> {
  const stepAsync = (): Promise<void> => volume.system.stepAsync(dt);
  for (let step = 0; step < warmUpSteps; step++) {
    await stepAsync();
  }
  const rounds = await timeRoundsAsync(recorder, engine, stepAsync);
  const { gpuBytes } = await volume.getDiagnosticsAsync();
  const parts = await timePartsAsync(recorder.device, rounds[ROUNDS - 1].recording);

  const ratioOf = (round: Round): number => round.stepTime / countSubsteps(round.recording) / round.copyTime;
  const { recording, stepTime, copyTime } = rounds.sort((a, b) => ratioOf(a) - ratioOf(b))[ROUNDS >> 1];
  const [labels, substeps] = [labelsOf(recording), countSubsteps(recording)];
  const { x, y, z } = volume.cells;
  const cellCount = x * y * z;
  const crossings = (dt * volume.flow.length()) / volume.cellSize.x;
  PART_NAMES.forEach((part) => (parts[part] /= cellCount));
  return {
    name,
    cells: [x, y, z],
    bytesPerCell: gpuBytes / cellCount,
    copyTime,
    substepTime: stepTime / substeps / cellCount,
    crossingTime: crossings > 0 ? stepTime / crossings / cellCount : undefined,
    partTimes: parts,
    projections: labels.filter((label) => label === "subtract gradient").length / substeps,
    dispatches: labels.length / substeps,
    readbacks: recording.readbacks / substeps,
    traffic: labels.reduce((sum, label) => sum + bytesMovedBy(label), 0) / substeps,
  };
}

/** Builds a subject in a scene of its own, measures it, and disposes of it. It fails if the fluid reports an error. */
export async function measureAsync(
  { engine, havok }: { engine: WebGPUEngine; havok: HavokPhysicsWithBindings },
  subject: Subject,
): Promise<Measurement> {
  const recorder = new Recorder();
  const scene = new Scene(engine);
  scene.gravity = Vector3.Zero();
  try {
    const volume = await subject.buildAsync(scene, havok);
    const errors: Error[] = [];
    volume.system.onErrorObservable.add((error) => errors.push(error));
    // The scenes are chosen for their cost, so advice on accuracy is expected.
    volume.system.onWarningObservable.add(() => undefined);
    const measurement = await measureVolumeAsync(recorder, engine, volume, subject);
    if (errors.length > 0) {
      throw errors[0];
    }
    return measurement;
  } finally {
    scene.dispose();
    recorder.dispose();
  }
}
