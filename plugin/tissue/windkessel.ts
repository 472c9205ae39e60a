import { FluidError } from "../../src/fluidError.js";
import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, withDefault } from "../../src/state/kinds.js";
import type { PortLoad } from "../bodies/portFlow.js";
import { checkKeys, checkNumber, invalidOption, invalidValue } from "../options/checks.js";
import { checkCombination } from "../options/combinations.js";
import { FluidPort } from "../volume/fluidPort.js";

/**
 * The flow is known some ticks late, so for stability the time constant Z·C counts as at least this many ticks. Chosen
 * by trial; `windkessel` guards it.
 */
const FEWEST_TICKS = 4;
/** For that Z is raised first, up to this share of the resistance, and then C. A large C would stop the store from filling. */
const MOST_RESISTANCE_SHARE = 0.01;

/** Options of a `Windkessel`. Pressures are above that of the fluid which the port's direction points into. */
export interface IWindkesselOptions {
  /** Of the vessel itself, between the port and the store, in Pa·s/m³. */
  readonly impedance: number;
  /** Of the store, in m³/Pa. Without it the pressure is constant. */
  readonly compliance?: number;
  /** Through which the store drains, in Pa·s/m³. Without it, it does not. */
  readonly resistance?: number;
  /** In the store at the start, in Pa. 0 by default. */
  readonly pressure?: number;
  /** To which the store drains, in Pa. 0 by default. */
  readonly venousPressure?: number;
}

class Circuit implements PortLoad {
  public pressure: number;
  /** In s. */
  private lastTick = 0;

  public constructor(private readonly options: Required<IWindkesselOptions>) {
    this.pressure = options.pressure;
  }

  public get impedance(): number {
    const { impedance, compliance, resistance } = this.options;
    return Math.max(
      impedance,
      Math.min((FEWEST_TICKS * this.lastTick) / compliance, MOST_RESISTANCE_SHARE * resistance),
    );
  }

  public fill(flowRate: number, duration: number): void {
    const { impedance } = this;
    const { resistance, venousPressure } = this.options;
    this.lastTick = duration;
    const compliance = Math.max(this.options.compliance, (FEWEST_TICKS * duration) / impedance);
    const drained = duration / (resistance * compliance);
    const net = flowRate - (this.pressure - venousPressure) / resistance;
    this.pressure += ((net * duration) / compliance) * (drained > 0 ? -Math.expm1(-drained) / drained : 1);
  }

  public reset(): void {
    [this.pressure, this.lastTick] = [this.options.pressure, 0];
  }

  public keep(state: Keeper): void {
    state.field("pressure", NUMBER, this.pressure, (saved) => (this.pressure = saved));
    state.field("lastTick", withDefault(NUMBER, 0), this.lastTick, (saved) => (this.lastTick = saved));
  }
}

/**
 * Puts the circulation beyond a port, as a three-element Windkessel. The port's flow then follows from the pressure
 * at it, and its `flowRate` reads that flow. Point the port's direction out of the vessel.
 */
export class Windkessel {
  public readonly port: FluidPort;
  private readonly circuit: Circuit;

  public constructor(port: FluidPort, options: IWindkesselOptions) {
    if (!(port instanceof FluidPort) || port.isDisposed) {
      throw invalidValue("Windkessel", "port", port, "a FluidPort that is not disposed, from addPort");
    }
    const owner = `Windkessel of "${port.mesh.name}"`;
    const given = checkKeys(owner, options, [
      "impedance",
      "compliance",
      "resistance",
      "pressure",
      "venousPressure",
    ]);
    const positive = (name: "compliance" | "resistance"): number =>
      given[name] === undefined ? Infinity : checkNumber(owner, name, given[name], { above: 0 });
    this.circuit = new Circuit({
      impedance: checkNumber(owner, "impedance", given.impedance, { above: 0 }),
      compliance: positive("compliance"),
      resistance: positive("resistance"),
      pressure: checkNumber(owner, "pressure", given.pressure ?? 0),
      venousPressure: checkNumber(owner, "venousPressure", given.venousPressure ?? 0),
    });
    if (port.flow.load) {
      throw invalidOption(owner, "the port has one already. Use that, or dispose it first.");
    }
    checkCombination(owner, { windkessel: true, ...port.flow.features });
    this.port = port;
    port.flow.load = this.circuit;
  }

  /** In the store, in Pa. Assign to it to change it at once. */
  public get pressure(): number {
    return this.circuit.pressure;
  }

  public set pressure(pressure: number) {
    const owner = `Windkessel of "${this.port.mesh.name}"`;
    if (this.isDisposed) {
      throw new FluidError("DISPOSED", `${owner} has been disposed, or its port has. Create a new one.`);
    }
    this.circuit.pressure = checkNumber(owner, "pressure", pressure);
  }

  /** At the port, in Pa: that in the store, and the impedance's share. */
  public get portPressure(): number {
    return this.circuit.pressure + this.circuit.impedance * this.port.flowRate;
  }

  public get isDisposed(): boolean {
    return this.port.isDisposed || this.port.flow.load !== this.circuit;
  }

  /** The port goes back to the flow rate that it was last given. */
  public dispose(): void {
    if (!this.isDisposed) {
      this.port.flow.load = undefined;
    }
  }
}
