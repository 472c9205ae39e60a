import { readsField, writesField } from "../../gpu/field.js";
import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { reads, writes, type Bindings, type Kernel } from "../../gpu/kernel.js";
import type { WgslModule } from "../../gpu/module.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { bodyStruct, type BodyTable } from "../../immersed/bodyTable.js";
import type { Forcing } from "../../immersed/forcing.js";
import { forcedStruct, impulseStruct } from "../../immersed/forcingRecords.js";
import type { BodyShape } from "../../immersed/shape/bodyShape.js";
import type { Keeper, Run } from "../../state/keeper.js";
import { FLAG } from "../../state/kinds.js";
import type { FieldSet } from "../../step/fieldSet.js";
import type { BoundaryLayer, Term, TermBody } from "../../step/term.js";
import type { PlannedStage, TickPlan } from "../../step/timeSchemes.js";
import { advanceWgsl, MODELLED_CELL_REYNOLDS } from "./boundaryLayer.js";
import { bindWgsl, creditWgsl, spreadWgsl } from "./boundVorticity.js";
import { chooseLayer } from "./choice.js";
import { linkMarkers, spannedPeriods } from "./links.js";
import { bodyFlowWgsl, probeWgsl } from "./outerFlow.js";
import {
  bodyFlowStruct,
  LAYER_KINDS,
  layerStruct,
  linkStruct,
  probeStruct,
  SAVED_LAYER,
  wallStruct,
} from "./records.js";
import { wallStressesWgsl } from "./wallStresses.js";

type Buffers = Record<"links" | "bodyFlows" | "layers" | "probes" | "walls" | "nearest", GpuBuffer>;

/**
 * The wall where the grid cannot resolve the boundary layer. The fluid slides along it, the vortex sheet that this makes
 * stays bound to it until the flow separates, and the markers carry an integral boundary layer, which gives the
 * friction, the displacement and the separation. docs/wall-model.md has the equations.
 */
export class WallModel implements Term {
  private readonly buffers: Buffers;
  private readonly kernels: Record<"probe" | "survey" | "advance" | "spread" | "bind" | "credit", Kernel>;
  private readonly knownLinks = new WeakMap<BodyShape, DataView>();
  private bodies: readonly TermBody[] = [];
  /** What it assumes on each. It is found when the flow is first fast enough. */
  private layers?: readonly BoundaryLayer[];
  private isOn = false;
  /** Whether the buffers hold the links of these bodies, and whether they hold their layers. */
  private hasLinks = false;
  private hasLayers = false;

  /** @param subgrid - declares `switchOffFluxes(cell)`, which takes the subgrid fluxes off a cell's sides for a substep */
  public constructor(
    private readonly fields: FieldSet,
    private readonly table: BodyTable,
    private readonly forcing: Forcing,
    subgrid: Bindings,
  ) {
    const buffer = (label: string): GpuBuffer => fields.gpu.buffer(label, 256);
    this.buffers = {
      links: buffer("marker links"),
      bodyFlows: buffer("flows past bodies"),
      layers: buffer("boundary layers"),
      probes: buffer("outer flows"),
      walls: buffer("binding walls"),
      nearest: buffer("nearest markers"),
    };
    this.kernels = this.createKernels(subgrid);
    fields.createWallStresses = (gpu, bindings) => {
      const kernel = gpu.kernel({
        label: "model wall stresses",
        isRare: true,
        bindings: {
          ...bindings,
          stage: fields.stages.current,
          bodies: reads(table.bodies, bodyStruct),
          links: reads(this.buffers.links, linkStruct),
          layers: reads(this.buffers.layers, layerStruct),
          impulses: reads(forcing.impulses, impulseStruct),
        },
        imports: [gridWgsl(fields.grid), wallStressesWgsl],
      });
      return (markerCount) => kernel.dispatch(this.hasLayers && this.hasLinks ? markerCount : 0);
    };
  }

  /** For each row of the table, the share of its thick parts that had separated in the last substep. None while it is off. */
  public readSeparationAsync(): Promise<number[]> | undefined {
    const { bodies } = this;
    return this.hasLayers && this.hasLinks
      ? this.buffers.bodyFlows
          .readAsync(bodyFlowStruct.bytes * bodies.length)
          .then((flows) => bodies.map((_, row) => bodyFlowStruct.read(flows, row, "separated")[0]))
      : undefined;
  }

  public setBodies(bodies: readonly TermBody[]): void {
    this.bodies = bodies;
    this.layers = undefined;
    this.hasLinks = this.hasLayers = false;
  }

  public start(): void {
    this.hasLayers = false;
  }

  public beginTick({ shared, stages }: TickPlan): void {
    const isCoarse =
      shared.upwinding > 0 &&
      shared.crossingRate > MODELLED_CELL_REYNOLDS[0] * shared.viscosity &&
      !stages.some(({ recallsVelocity }) => recallsVelocity);
    const wasOn = this.isOn;
    this.isOn = isCoarse && this.chooseLayers().some((layer) => layer !== "noSlip");
    if (this.isOn) {
      this.prepare();
    } else if (wasOn) {
      this.forcing.forget();
    }
    this.hasLayers = this.isOn;
  }

  public beforePredict({ recall, span, findsCrowding }: PlannedStage): void {
    if (!this.isOn || span === 0) {
      return;
    }
    const { kernels, table } = this;
    if (recall === 0) {
      kernels.probe.dispatch(table.markerCount);
      kernels.survey.dispatch(table.ranges.length);
      kernels.advance.dispatch(table.markerCount);
    }
    if (recall === 0 || findsCrowding) {
      this.buffers.nearest.clear();
      kernels.spread.dispatch(table.markerCount);
    }
  }

  public addRate({ span }: PlannedStage): void {
    if (this.isOn && span > 0) {
      this.kernels.bind.dispatch(this.fields.grid.cellCount);
      this.kernels.credit.dispatch(this.table.markerCount);
    }
  }

  public keep(state: Keeper, markers: readonly Run[]): void {
    const own = state.has("wallModel") ? state.at("wallModel") : undefined;
    const hasLayers = own?.value("hasLayers", FLAG, this.hasLayers) ?? false;
    if (hasLayers && own) {
      const crossFlow = own.at("layers").has("crossFlow") ? "crossFlow" : null;
      own.records("layers", this.buffers.layers, layerStruct, markers, { ...SAVED_LAYER, crossFlow });
    }
    state.onLoad(() => (this.isOn = this.hasLayers = hasLayers));
  }

  private chooseLayers(): readonly BoundaryLayer[] {
    const { dimensions } = this.fields.grid;
    return (this.layers ??= this.bodies.map(({ boundaryLayer }, row) =>
      chooseLayer(this.table.shapes[row], boundaryLayer, dimensions),
    ));
  }

  private prepare(): void {
    const { links, bodyFlows, layers, probes, walls, nearest } = this.buffers;
    const { markerCount, ranges, motions } = this.table;
    if (!this.hasLayers) {
      layers.reserve(layerStruct.bytes * markerCount);
      layers.clear();
    }
    if (this.hasLinks) {
      return;
    }
    this.hasLinks = true;
    probes.reserve(probeStruct.bytes * markerCount);
    walls.reserve(wallStruct.bytes * markerCount);
    nearest.reserve(this.fields.grid.scalarBytes);
    links.reserve(linkStruct.bytes * markerCount);
    const chosen = this.chooseLayers();
    bodyFlows.upload(
      bodyFlowStruct,
      chosen.map((layer) => ({ kind: LAYER_KINDS[layer] })),
    );
    this.table.shapes.forEach((shape, row) => {
      const data =
        chosen[row] === "noSlip"
          ? linkStruct.allocate(shape.markers.length)
          : this.linksOf(shape, motions[row].rotation);
      links.write(data, linkStruct.bytes * ranges[row].firstMarker);
    });
  }

  private linksOf(shape: BodyShape, rotation: ArrayLike<number>): DataView {
    const links =
      this.knownLinks.get(shape) ?? linkMarkers(shape, spannedPeriods(shape, rotation, this.fields.grid));
    this.knownLinks.set(shape, links);
    return links;
  }

  private createKernels(subgrid: Bindings): WallModel["kernels"] {
    const { gpu, grid, stages, velocity, predicted, history } = this.fields;
    const { buffers, table } = this;
    const kernel = (label: string, pass: WgslModule, bindings: Bindings, cooperative = false): Kernel =>
      gpu.kernel({
        label,
        cooperative,
        isRare: true,
        bindings: { stage: stages.current, ...bindings },
        imports: [gridWgsl(grid), pass],
      });
    const links = reads(buffers.links, linkStruct);
    const bodyFlows = reads(buffers.bodyFlows, bodyFlowStruct);
    const layers = reads(buffers.layers, layerStruct);
    const probes = reads(buffers.probes, probeStruct);
    const walls = writes(buffers.walls, wallStruct);
    const forced = writes(this.forcing.forced, forcedStruct);
    const flow = readsField("velocity", velocity, "f32");
    return {
      probe: kernel("probe outer flow", probeWgsl, {
        ...table.bindings,
        ...flow,
        pressure: reads(this.fields.pressure, "f32"),
        bodyFlows,
        layers,
        probes: writes(buffers.probes, probeStruct),
      }),
      survey: kernel(
        "survey outer flow",
        bodyFlowWgsl,
        {
          ...table.bindings,
          links,
          probes,
          bodyFlows: writes(buffers.bodyFlows, bodyFlowStruct),
        },
        true,
      ),
      advance: kernel("advance boundary layers", advanceWgsl, {
        ...table.bindings,
        links,
        probes,
        bodyFlows,
        layers: writes(buffers.layers, layerStruct),
      }),
      spread: kernel("spread walls", spreadWgsl, {
        ...table.bindings,
        ...subgrid,
        links,
        layers,
        forced,
        walls,
        nearest: writes(buffers.nearest, "atomic<u32>"),
      }),
      bind: kernel("bind vorticity", bindWgsl, {
        ...flow,
        ...writesField("predicted", predicted, "f32"),
        ...writesField("history", history, "f32"),
        walls,
        nearest: reads(buffers.nearest, "u32"),
      }),
      credit: kernel("credit bound loads", creditWgsl, {
        walls,
        layers,
        forced,
        impulses: writes(this.forcing.impulses, impulseStruct),
      }),
    };
  }
}
