import { writes, type Bindings } from "../../gpu/kernel.js";
import { wgsl } from "../../gpu/module.js";
import type { BodyTable } from "../../immersed/bodyTable.js";
import type { FieldSet } from "../../step/fieldSet.js";
import type { FusedFluxes, Term } from "../../step/term.js";
import type { PlannedStage, TickPlan } from "../../step/timeSchemes.js";
import { createEddyViscosity } from "./eddyViscosity.js";
import { createFluxes } from "./fluxes.js";
import { createWallMask, wallMaskWgsl } from "./wallMask.js";

/** The cell Reynolds numbers between which the model fades in. Below them, central differences stay smooth. */
const RESOLVED_CELL_REYNOLDS = 25;
const COARSE_CELL_REYNOLDS = 75;

const switchWgsl = wgsl({ imports: [wallMaskWgsl], provides: ["switchOffFluxes"] })`
fn switchOffFluxes(cell: i32) {
  atomicStore(&subgridWords[cell], SWITCHED_OFF);
}
`;

/** What a grid that is too coarse for the flow adds: an eddy viscosity, and as much upwinding as keeps it bounded. */
export class Subgrid implements Term {
  public readonly fluxes: FusedFluxes & { areOn: boolean };
  /** Declares `switchOffFluxes(cell)`, for the index of a scalar. It holds until the substep ends. */
  public readonly switch: Bindings;
  private readonly findEddyViscosity: () => void;
  private readonly maskWalls: () => void;

  /** @param isAlwaysOn - or else it follows the cell Reynolds number */
  public constructor(
    fields: FieldSet,
    table: BodyTable,
    private readonly viscosity: number,
    private readonly isAlwaysOn: boolean,
  ) {
    // It holds the eddy viscosity and then the wall mask, since the prediction has no binding to spare.
    const buffer = fields.gpu.buffer("eddy viscosity and wall mask", 16);
    this.findEddyViscosity = createEddyViscosity(fields, buffer);
    this.maskWalls = createWallMask(fields, table, buffer);
    this.switch = { subgridWords: { ...writes(buffer, "atomic<u32>"), imports: [switchWgsl] } };
    this.fluxes = { ...createFluxes(buffer, !fields.velocity.isSplit), areOn: false };
  }

  public upwinding(speed: number): number {
    const excess = speed / this.viscosity - RESOLVED_CELL_REYNOLDS;
    const share = excess > 0 ? Math.min(1, excess / (COARSE_CELL_REYNOLDS - RESOLVED_CELL_REYNOLDS)) : 0;
    return this.isAlwaysOn ? 1 : share;
  }

  public beginTick({ shared }: TickPlan): void {
    this.fluxes.areOn = shared.upwinding > 0;
  }

  public beforePredict({ recall }: PlannedStage): void {
    if (this.fluxes.areOn) {
      // The eddy viscosity of a substep's first stage serves its others, and the mask grows as the walls move.
      if (recall === 0) {
        this.findEddyViscosity();
      }
      this.maskWalls();
    }
  }
}
