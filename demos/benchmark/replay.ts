import { isDispatch, type Command, type Dispatch } from "./recorder.js";

/** The most passes that one query set can time. */
const MOST_TIMED = 2048;
/** WebGPU's buffer usages. */
const [MAP_READ, COPY_SOURCE, COPY_DESTINATION, QUERY_RESOLVE] = [0x1, 0x4, 0x8, 0x200];

function encode(encoder: GPUCommandEncoder, command: Command, descriptor?: GPUComputePassDescriptor): void {
  if (!isDispatch(command)) {
    encoder.clearBuffer(command.cleared);
    return;
  }
  const pass = encoder.beginComputePass(descriptor);
  pass.setPipeline(command.pipeline);
  pass.setBindGroup(0, command.bindGroup);
  pass.dispatchWorkgroups(...command.size);
  pass.end();
}

async function timeByQueriesAsync(device: GPUDevice, commands: readonly Command[]): Promise<number[]> {
  const querySet = device.createQuerySet({ type: "timestamp", count: 2 * commands.length });
  const size = 8 * querySet.count;
  const resolved = device.createBuffer({ size, usage: QUERY_RESOLVE | COPY_SOURCE });
  const readable = device.createBuffer({ size, usage: MAP_READ | COPY_DESTINATION });
  const encoder = device.createCommandEncoder();
  commands.forEach((command, index) => {
    const indices = { beginningOfPassWriteIndex: 2 * index, endOfPassWriteIndex: 2 * index + 1 };
    encode(encoder, command, { timestampWrites: { querySet, ...indices } });
  });
  encoder.resolveQuerySet(querySet, 0, querySet.count, resolved, 0);
  encoder.copyBufferToBuffer(resolved, 0, readable, 0, size);
  device.queue.submit([encoder.finish()]);
  await readable.mapAsync(MAP_READ);
  const stamps = new BigInt64Array(readable.getMappedRange());
  const times = commands.map((_, index) =>
    Math.max(0, Number(stamps[2 * index + 1] - stamps[2 * index]) / 1e6),
  );
  [querySet, resolved, readable].forEach((resource) => resource.destroy());
  return times;
}

async function timeByWaitingAsync(device: GPUDevice, commands: readonly Command[]): Promise<number[]> {
  const timeAsync = async (command?: Command): Promise<number> => {
    const encoder = device.createCommandEncoder();
    if (command) {
      encode(encoder, command);
    }
    const start = performance.now();
    device.queue.submit([encoder.finish()]);
    await device.queue.onSubmittedWorkDone();
    return performance.now() - start;
  };
  const idle = Math.min(await timeAsync(), await timeAsync(), await timeAsync());
  const times = [];
  for (const command of commands) {
    times.push(Math.max(0, (await timeAsync(command)) - idle));
  }
  return times;
}

/**
 * Runs commands again, and times each of its dispatches, in ms. Without timestamp queries it waits for each
 * in turn. The fluid goes through that time twice, so it is of no use afterwards.
 */
export async function replayAsync(
  device: GPUDevice,
  commands: readonly Command[],
): Promise<{ dispatch: Dispatch; time: number }[]> {
  const timeAsync = device.features.has("timestamp-query") ? timeByQueriesAsync : timeByWaitingAsync;
  const times: number[] = [];
  for (let first = 0; first < commands.length; first += MOST_TIMED) {
    times.push(...(await timeAsync(device, commands.slice(first, first + MOST_TIMED))));
  }
  return commands.flatMap((dispatch, index) =>
    isDispatch(dispatch) ? { dispatch, time: times[index] } : [],
  );
}
