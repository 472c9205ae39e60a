import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Grid } from "../../src/grid/grid.js";
import type { MeasuredFields } from "../../src/measure/measuredFields.js";
import { createProbes } from "../../src/measure/probes.js";
import { createSurvey } from "../../src/measure/survey.js";
import { contextsOf } from "../../src/models/flowModel.js";
import { spuriousMomentum } from "../bodies/sentBody.js";
import { checkPositions } from "../medium/positions.js";
import type { Simulation } from "../simulation/simulation.js";
import type { SoftBodies } from "../soft/softBodies.js";

/** The flow at one point. */
export interface IFluidSample {
  /** In m/s, world space. */
  readonly velocity: Vector3;
  /** In Pa, without the hydrostatic part, above the volume's mean, or with a free surface above the air's. */
  readonly pressure: number;
  /** In Pa, with the hydrostatic part. That is zero at the still surface, or without one at the top of the box. */
  readonly gaugePressure: number;
  /** The share of the volume's `fluid`, from 0 to 1. It is 1 without a free surface. */
  readonly fraction: number;
}

/** The state of a whole volume. */
export interface IFluidDiagnostics {
  /** In m/s. */
  readonly maxSpeed: number;
  /** The largest divergence, times the cell size, over `maxSpeed`. */
  readonly divergence: number;
  /** The mean speed of the fluid past the bodies' markers, in m/s. */
  readonly slip: number;
  /** Of the fluid outside the bodies, in J. */
  readonly kineticEnergy: number;
  /** Of the fluid outside the bodies, in kg·m/s. */
  readonly momentum: Vector3;
  /** `maxSpeed` times the cell size, over the kinematic viscosity. */
  readonly cellReynolds: number;
  /** GPU memory that the volume and its views hold. */
  readonly gpuBytes: number;
}

/** The velocity as the solver has it, and each cell's pressure in Pa. */
export interface WholeFields {
  readonly grid: Grid;
  readonly velocity: Float32Array;
  readonly pressure: Float32Array;
  /** Set with a free surface. */
  readonly fraction?: Float32Array;
}

/** The kernels that read one set of fields. They are compiled with the fields' context. */
export function createFieldReader(fields: MeasuredFields) {
  const { fraction } = fields;
  const probeFraction = fraction && createProbes({ ...fields, pressure: fraction });
  return { survey: createSurvey(fields), probe: createProbes(fields), probeFraction };
}

export type FieldReader = ReturnType<typeof createFieldReader>;

/** Measures a volume on request, in SI units. */
export class Instruments {
  public constructor(
    private readonly simulation: Simulation,
    private readonly soft: SoftBodies,
    /** Reads the present flow. */
    public reader: FieldReader,
  ) {}

  /** @param reader - reads other fields than the present flow's */
  public async sampleAsync(points: unknown, reader = this.reader): Promise<IFluidSample[]> {
    const { units, box, settings } = this.simulation;
    const positions = checkPositions(settings.owner, points, box);
    if (positions.length === 0) {
      return [];
    }
    const still = (points as Vector3[]).map((point) => this.stillPressure(point));
    const [values, { meanPressure }, fractions] = await Promise.all([
      reader.probe(positions),
      reader.survey(),
      reader.probeFraction?.(positions),
    ]);
    return still.map((hydrostatic, point) => {
      const pressure = units.pressure * (values[4 * point + 3] - meanPressure);
      return {
        velocity: Vector3.FromArray(values, 4 * point).scaleInPlace(units.length),
        pressure,
        gaugePressure: pressure + hydrostatic,
        fraction: Math.min(1, Math.max(0, fractions?.[4 * point + 3] ?? 1)),
      };
    });
  }

  public async readFieldsAsync(): Promise<WholeFields> {
    const { model, units } = this.simulation;
    const { grid, velocity, pressure } = model.fields;
    const [staggered, values, zero, fraction] = await Promise.all([
      velocity.readAsync(),
      pressure.readAsync(grid.scalarBytes),
      this.zeroPressureAsync(),
      model.fields.fraction?.readAsync(grid.scalarBytes),
    ]);
    return {
      grid,
      velocity: staggered,
      pressure: values.map((value) => units.pressure * (value - zero)),
      fraction,
    };
  }

  /** The value of the pressure field that samples count as zero. */
  public async zeroPressureAsync(): Promise<number> {
    return (await this.reader.survey()).meanPressure;
  }

  public async getDiagnosticsAsync(viewBytes: number): Promise<IFluidDiagnostics> {
    const { units, kinematicViscosity, model, rigid } = this.simulation;
    const [survey, slip] = await Promise.all([this.reader.survey(), model.measureSlipAsync()]);
    const momentum = Vector3.FromArray(survey.momentum);
    let energy = survey.kineticEnergy;
    for (const [body, { sent, load }] of rigid.results) {
      momentum.subtractInPlace(Vector3.FromArray(load.innerMomentum));
      // A point particle drags no band, and the fluid passes through it.
      if (!sent.shape.shape.forcedArea) {
        const { addedMassLength } = sent.shape.properties;
        momentum.subtractInPlace(spuriousMomentum(load.bandMomentum, sent));
        momentum.addInPlace(Vector3.FromArray(load.normalSlip).scaleInPlace(addedMassLength / units.length));
      }
      body.loads.pending.scaleAndAddToRef(1 / units.impulse, momentum);
      energy -= load.innerEnergy;
    }
    for (const { inner } of this.soft.parts) {
      momentum.subtractInPlace(Vector3.FromArray(inner).scaleInPlace(1 / units.impulse));
    }
    return {
      maxSpeed: survey.maxSpeed * units.length,
      divergence: survey.maxSpeed > 0 ? survey.maxDivergence / survey.maxSpeed : 0,
      slip: slip * units.length,
      kineticEnergy: units.toEnergy(Math.max(0, energy)),
      momentum: momentum.scaleInPlace(units.impulse),
      cellReynolds: (survey.maxSpeed * units.length ** 2) / kinematicViscosity,
      gpuBytes: contextsOf(model).reduce((sum, { bytes }) => sum + bytes, viewBytes),
    };
  }

  /** In Pa. */
  private stillPressure({ x, y, z }: Vector3): number {
    const { surface, gravity, density, box } = this.simulation;
    const position = new Vector3(x, y, box.grid.dimensions === 3 ? z : box.center.z);
    const top = new Vector3(box.center.x, box.high[1], box.center.z);
    return surface?.stillPressure(position) ?? density * gravity.dot(position.subtract(top));
  }
}
