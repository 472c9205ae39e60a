import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { checkBoolean, checkKeys, invalidOption } from "../options/checks.js";
import { FlowReader, type FlowPass, type PassContext } from "./flowReader.js";
import { checkLegend, type LegendPlace, type OptionChecks, type SettingsOf } from "./optionChecks.js";
import type { IFluidLegendScale, IFluidView } from "./viewOptions.js";
import type { ViewSource } from "./viewSource.js";

/** What one type of view makes for one grid on one device. */
export interface ViewPass extends FlowPass {
  /** The scales of the last update. */
  readLegendAsync(): Promise<IFluidLegendScale[]>;
}

export interface ViewContext<Settings = unknown> extends PassContext {
  /** For the pass to give a geometry and a material. Their local space is the grid's. */
  readonly meshes: readonly Mesh[];
  /** The options as they are now. Each change makes a new object. */
  readonly settings: () => Settings;
}

export interface ViewKind<Checks extends OptionChecks, Pass extends ViewPass = ViewPass> {
  readonly type: IFluidView["type"];
  readonly options: Checks;
  /** The options that its kernels are compiled for. A change to one makes a new pass. */
  readonly compiled?: readonly (keyof Checks)[];
  /** The names of its meshes after the first. */
  readonly moreMeshes?: readonly string[];
  loadAsync(): Promise<(context: ViewContext<SettingsOf<Checks>>) => Pass>;
}

export const viewOwner = (source: ViewSource): string => `View of fluid volume "${source.name}"`;

function createMesh({ scene }: ViewSource, name: string): Mesh {
  return Object.assign(new Mesh(name, scene), { isVisible: false, isPickable: false, doNotSerialize: true });
}

/** A reader that draws, and has options and a legend. Its meshes outlive its passes. */
export class View<Checks extends OptionChecks = OptionChecks, Pass extends ViewPass = ViewPass>
  extends FlowReader<Pass>
  implements IFluidView
{
  public readonly type: IFluidView["type"];
  public readonly meshes: Mesh[];
  /** Where its legend goes, whether or not it is visible. */
  public legendPlace: LegendPlace = {};
  protected settings = {} as SettingsOf<Checks>;
  private readonly drawn: readonly Mesh[];
  private wantsLegend = false;
  /** Where its meshes have the grid's low corner. None while they have nothing to show. */
  private shownOrigin?: Vector3;

  public constructor(
    source: ViewSource,
    private readonly kind: ViewKind<Checks, Pass>,
  ) {
    super(
      source,
      kind.loadAsync().then((draw) => (context) => this.dress(context, draw)),
    );
    this.type = kind.type;
    const names = ["", ...(kind.moreMeshes ?? [])];
    this.drawn = names.map((name) => createMesh(source, `${source.name} ${kind.type} ${name}`.trimEnd()));
    this.meshes = [];
    this.drawn.forEach((mesh) => this.adopt(mesh));
  }

  public get isVisible(): boolean {
    return this.isActive;
  }

  public set isVisible(isVisible: boolean) {
    this.isActive = isVisible;
  }

  public get isLegendVisible(): boolean {
    return this.wantsLegend && !this.isDisposed;
  }

  public set isLegendVisible(isVisible: boolean) {
    const { source } = this;
    this.wantsLegend = checkBoolean(viewOwner(source), "isLegendVisible", isVisible);
    if (isVisible) {
      import("./legends.js")
        .then(({ showLegend }) => showLegend(source.scene, this))
        .catch((error: unknown) => source.report(error));
    }
  }

  /** The options that would make it again as it is now. */
  public get options(): Record<string, unknown> {
    const isPlaced = Object.values(this.legendPlace).some(Boolean);
    return { type: this.type, ...this.settings, legend: this.wantsLegend && (!isPlaced || this.legendPlace) };
  }

  public setOptions(changes: unknown): void {
    const { source, kind, settings: old } = this;
    const owner = viewOwner(source);
    const { type = kind.type, ...given } = checkKeys(owner, changes, [
      "type",
      ...Object.keys(kind.options),
      "legend",
    ]);
    if (type !== kind.type) {
      throw invalidOption(owner, `its type stays "${kind.type}". Add another view for another type.`);
    }
    const checked = Object.entries(kind.options)
      .filter(([name]) => name in given)
      .map(([name, check]) => [
        name,
        given[name] === undefined ? undefined : check(given[name], { owner, name, source }),
      ]);
    const legend = "legend" in given ? checkLegend(owner, given.legend, source.scene) : undefined;
    const changed = Object.fromEntries(checked) as SettingsOf<Checks>;
    this.apply?.(changed);
    this.settings = { ...old, ...changed };
    if (legend !== undefined) {
      this.legendPlace = legend || this.legendPlace;
      this.isLegendVisible = legend !== false;
    }
    if (kind.compiled?.some((name) => this.settings[name] !== old[name])) {
      this.remake();
    }
    this.invalidate();
  }

  public async getLegendAsync(): Promise<IFluidLegendScale[]> {
    await this.whenReadyAsync();
    // A read fails only when the view or the device has gone meanwhile.
    return (
      (await this.update()
        ?.readLegendAsync()
        .catch(() => undefined)) ?? []
    );
  }

  /** Takes options that have each been checked. If it throws, it has changed nothing. */
  protected apply?(changes: SettingsOf<Checks>): void;

  /** Makes a mesh one of `meshes`. Either ends with the other. */
  protected adopt(mesh: Mesh): void {
    this.meshes.push(mesh);
    mesh.onDisposeObservable.add(() => this.dispose());
    this.onDisposeObservable.add(() => mesh.isDisposed() || mesh.dispose());
  }

  protected override update(): Pass | undefined {
    const pass = super.update();
    const isShown = this.shownOrigin !== undefined && this.isActive && this.source.isEnabled;
    this.drawn.forEach((mesh) => (mesh.isVisible = isShown));
    return pass;
  }

  /** Has a pass draw with the meshes, which it leaves bare when it ends. */
  private dress(context: PassContext, draw: (context: ViewContext<SettingsOf<Checks>>) => Pass): Pass {
    const { drawn: meshes } = this;
    const strip = (): void => {
      this.shownOrigin = undefined;
      for (const mesh of meshes) {
        mesh.isVisible = false;
        mesh.geometry?.dispose();
        mesh.releaseSubMeshes();
        mesh.material?.dispose();
      }
    };
    meshes.forEach((mesh) => mesh.scaling.setAll(context.source.grid.unit));
    try {
      const pass = draw({ ...context, meshes, settings: () => this.settings });
      return {
        ...pass,
        onShown: (origin) => {
          for (const { position } of meshes) {
            position.subtractInPlace(this.shownOrigin ?? position.clone()).addInPlace(origin);
          }
          this.shownOrigin = origin;
        },
        dispose() {
          strip();
          pass.dispose?.();
        },
      };
    } catch (error) {
      strip();
      throw error;
    }
  }
}
