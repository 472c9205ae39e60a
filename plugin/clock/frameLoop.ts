import { isSoftware, isWebGpu } from "../../src/gpu/adapter.js";
import { timeWhenDoneAsync } from "../../src/gpu/queue.js";
import { computeEngineOf } from "../engine/computeEngine.js";
import { PhysicsWorld } from "../havok/physicsWorld.js";
import { takeSceneClock } from "../sceneInternals.js";
import { Pacer } from "./pacer.js";
import type { Stepper } from "./stepper.js";

/** What the user has asked of the render loop. */
export interface FrameSettings {
  /** Whether frames step the system at all. */
  readonly isRunning: boolean;
  readonly timeScale: number;
  readonly isRealTime: boolean;
  /** In s. None unless the user has set one. */
  readonly frameBudget?: number;
}

/** A longer frame, as after a hidden tab, counts as this long, in s. Babylon's physics does the same. */
const LONGEST_FRAME = 0.1;
/** The wall time over which the real-time ratio is averaged, in s. */
const RATIO_MEMORY = 0.5;

/** Steps the system from `scene.render()`. No frame waits for the GPU. */
export class FrameLoop {
  /** The fluid's time over the wall clock's, of late. */
  public ratio = 1;
  public readonly release: () => void;
  private readonly pacer: Pacer;
  /** The scaled wall time since the last step began, in s. */
  private elapsed = 0;
  /** What the frame will do once its animations have run. */
  private planned?: { dt: number; substeps: number; isShort: boolean };
  private lastAge = 0;

  public constructor(
    private readonly stepper: Stepper,
    private readonly settings: () => FrameSettings,
  ) {
    const { scene } = stepper;
    const engine = scene.getEngine();
    // This checks Havok's internals, and starts to listen for target transforms.
    PhysicsWorld.of(scene);
    this.pacer = new Pacer(isSoftware(computeEngineOf(engine)));
    const clock = (stepper.clock = takeSceneClock(scene, (fixed) => {
      this.plan(fixed ?? (scene.useConstantAnimationDeltaTime ? 16 : engine.getDeltaTime()) / 1000);
    }));
    const observer = scene.onAfterAnimationsObservable.add(() => {
      const rethrow = this.planned && stepper.notices.collectThrown();
      try {
        this.run();
      } finally {
        rethrow?.();
      }
    });
    this.release = () => {
      observer.remove(true);
      clock.release();
      PhysicsWorld.release(scene);
      stepper.clock = this.planned = undefined;
    };
  }

  /** Chooses the frame's step, and moves the animations by it. */
  private plan(frameSeconds: number): void {
    const { stepper } = this;
    const { ticker } = stepper;
    const { isRunning, timeScale, isRealTime, frameBudget } = this.settings();
    const frame = Math.min(frameSeconds, LONGEST_FRAME);
    // Havok with a fixed step keeps its own time, and the fluids keep Havok's.
    const physicsRate = frame > 0 ? (PhysicsWorld.of(stepper.scene)?.timeIn(frame) ?? frame) / frame : 1;
    const wanted = timeScale * frame * physicsRate;
    this.planned = undefined;
    stepper.bind(!stepper.step);
    if (!isRunning) {
      stepper.clock?.animate(0);
      return;
    }
    this.measureRatio(frameSeconds);
    this.elapsed += timeScale * frameSeconds * physicsRate;
    if (physicsRate === 0) {
      stepper.animate(0, 1, timeScale * frame);
      return;
    }
    const isHeld = stepper.outage !== undefined || stepper.isBinding(false);
    const substeps = isHeld ? 0 : this.pacer.allow(frameSeconds, ticker.lead, frameBudget);
    if (stepper.step || !(wanted > 0) || (substeps === 0 && (isHeld || !isRealTime))) {
      this.planned = stepper.step && timeScale > 0 ? { dt: 0, substeps, isShort: true } : undefined;
      stepper.clock?.animate(0);
      return;
    }
    const reach = ticker.reach(substeps, wanted);
    const dt = isRealTime ? wanted : Math.min(wanted, reach);
    this.planned = { dt, substeps, isShort: reach < wanted };
    stepper.animate(dt, this.elapsed, dt / physicsRate);
    this.elapsed = 0;
  }

  private run(): void {
    const { stepper, planned } = this;
    const { ticker } = stepper;
    this.planned = undefined;
    if (!planned) {
      return;
    }
    if (planned.dt > 0) {
      stepper.announce(planned.dt);
    }
    const step = stepper.step ?? stepper.begin(planned.dt);
    const { arrival } = ticker;
    const { isRealTime, frameBudget } = this.settings();
    const stopTiming = frameBudget !== undefined && planned.substeps > 0 ? this.startTiming() : undefined;
    let spent = isRealTime ? ticker.tickInRealTime(step, planned.substeps) : 0;
    // A step may turn out to need more than was planned. It gets one tick more now, and the rest in later frames.
    while (step.remaining > 0 && planned.substeps > 0 && spent <= planned.substeps) {
      spent += Math.max(1, ticker.tick(step, false));
    }
    if (ticker.arrival !== arrival) {
      this.pacer.sent(ticker.arrival, planned.isShort || step.remaining > 0, spent);
      stopTiming?.(spent);
    }
    if (step.remaining === 0) {
      stepper.end(step);
    }
  }

  /**
   * Returns the function that tells the pacer how long the substeps since now take: on the main thread or on the GPU,
   * whichever is longer. The GPU's time lies between two notices that it is done, which are equally late.
   */
  private startTiming(): ((substeps: number) => void) | undefined {
    const engine = computeEngineOf(this.stepper.scene.getEngine());
    if (!isWebGpu(engine)) {
      return undefined;
    }
    // A lost device is reported elsewhere.
    const whenDoneAsync = (): Promise<number> => timeWhenDoneAsync(engine).catch(() => 0);
    const [before, start] = [whenDoneAsync(), performance.now()];
    return (substeps) => {
      const own = performance.now() - start;
      void Promise.all([before, whenDoneAsync()]).then(([from, to]) =>
        this.pacer.timed(Math.max(1, substeps), Math.max(own, from > 0 ? to - from : 0) / 1000),
      );
    };
  }

  private measureRatio(frameSeconds: number): void {
    const { fluidTime } = this.stepper.ticker;
    if (frameSeconds > 0) {
      const weight = 1 - Math.exp(-frameSeconds / RATIO_MEMORY);
      this.ratio += weight * ((fluidTime - this.lastAge) / frameSeconds - this.ratio);
    }
    this.lastAge = fluidTime;
  }
}
