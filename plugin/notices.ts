import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import { FluidError } from "../src/fluidError.js";

/** Why a result is only qualitative, or a body is not doing what it seems to. Codes are stable. */
export type FluidWarningCode =
  | "UNDER_RESOLVED_FLOW"
  | "SMALL_BODY"
  | "HIGH_BLOCKAGE"
  | "COARSE_CELLS"
  | "EMPTY_BODY"
  | "SOFTENED_BODY"
  | "PHYSICS_NOT_COUPLED";

export interface IFluidWarning {
  readonly code: FluidWarningCode;
  /** Names the volume or mesh, the cause and the cure. */
  readonly message: string;
}

/** Sends warnings and errors to their observers, or to Babylon's log while there are none. */
export class Notices {
  public readonly warnings = new Observable<IFluidWarning>();
  public readonly errors = new Observable<FluidError>();
  private readonly given = new WeakMap<object, Set<FluidWarningCode>>();

  /** Warns once for each subject and code. */
  public warn(subject: object, code: FluidWarningCode, message: string): void {
    const codes = this.given.get(subject) ?? new Set();
    if (codes.has(code)) {
      return;
    }
    this.given.set(subject, codes.add(code));
    if (this.warnings.hasObservers()) {
      this.warnings.notifyObservers({ code, message });
    } else {
      Logger.Warn(message);
    }
  }

  /** Acts on each item. One that throws is reported, and the others still get their turn. */
  public guardEach<Item>(items: Iterable<Item>, act: (item: Item) => void): void {
    for (const item of items) {
      try {
        act(item);
      } catch (error) {
        this.report(error);
      }
    }
  }

  /** Reports an error that has no caller to go to. */
  public report(error: unknown): void {
    if (error instanceof FluidError && this.errors.hasObservers()) {
      this.errors.notifyObservers(error);
    } else {
      Logger.Error(error instanceof Error ? (error.stack ?? error.message) : String(error));
    }
  }
}
