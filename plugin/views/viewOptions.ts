import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { FluidBody } from "../measure/fluidBody.js";

/** Where a legend stands, and how it looks. */
export interface IFluidLegendOptions {
  /** `"bottomLeft"` by default. */
  corner?: "bottomLeft" | "bottomRight" | "topLeft" | "topRight";
  /** The one camera that shows it. By default all do. */
  camera?: Camera;
  /** The colour of its backing. By default it suits the scene's `clearColor`. */
  theme?: "dark" | "light";
}

/** What every view takes. */
export interface IFluidViewOptions {
  /** Whether its legend is drawn, or where. `false` by default. */
  legend?: boolean | IFluidLegendOptions;
}

/** What a view takes if its colours stand for a quantity. */
export interface IMappedViewOptions extends IFluidViewOptions {
  /** The values at the ends of the colour map, in SI units. By default it is `"auto"`, and follows the flow. */
  range?: readonly [number, number] | "auto";
  /** A name, or evenly spaced sRGB colours. `"blueOrange"` has a dark middle, and `"coolwarm"` a light one. */
  colorMap?: "viridis" | "inferno" | "blueGold" | "gray" | "blueOrange" | "coolwarm" | readonly Color3[];
  /** From 0 to 1 (default). */
  opacity?: number;
}

/** What a view takes if it draws lines that are coloured by speed. */
export interface ILineViewOptions extends IMappedViewOptions {
  /** One colour for all lines, in place of the map. */
  color?: Color3;
  /** In CSS pixels. By default it follows the picture's height. */
  width?: number;
}

/** A source of tracers or dye, with a size or a colour of its own. */
export interface IFluidEmitterOptions {
  source: Vector3 | TransformNode;
  /** How far round the point or the surface it reaches, in m. By default about a cell. */
  radius?: number;
  /** Of dye. By default each emitter has another. */
  color?: Color3;
}

/**
 * A world position or a node without triangles emits from that point, and a mesh from its surface. Both are followed
 * as they move. A disabled node emits nothing.
 */
export type FluidEmitter = Vector3 | TransformNode | IFluidEmitterOptions;

/** Streaks that the fluid carries along. */
export interface ITracersViewOptions extends ILineViewOptions {
  type: "tracers";
  /** How many streaks there are, from 1 to 200,000. By default it suits the grid. */
  count?: number;
  /** Where they start. By default they fill the volume evenly. */
  emitter?: FluidEmitter | readonly FluidEmitter[];
}

/** A plane across the volume. */
export interface IPlaneViewOptions extends IMappedViewOptions {
  /** The plane's normal. By default the plane contains the volume's `flow`. In 2D it is `"z"`. */
  axis?: "x" | "y" | "z";
  /** The plane's world coordinate along `axis`, in m, within the volume. By default the centre. */
  position?: number;
  /** Whether an arrow lets the pointer move the plane. `false` by default. A 2D volume has none. */
  gizmo?: boolean;
}

/** A plane coloured by one quantity. */
export interface ISliceViewOptions extends IPlaneViewOptions {
  type: "slice";
  /** `"speed"` by default. `"vorticity"` is the component along `axis`. */
  quantity?: "speed" | "pressure" | "vorticity" | "velocityX" | "velocityY" | "velocityZ";
  /** How many lines part the range into equal bands, up to 200. None by default. */
  contours?: number;
  /** `"lic"` combs it along the flow in the plane, by line integral convolution. */
  texture?: "none" | "lic";
}

/** The lines along which the fluid moves at this instant, through a row of points. */
export interface IStreamlinesViewOptions extends ILineViewOptions {
  type: "streamlines";
  /** How many lines there are, from 1 to 1,000. By default 24. */
  count?: number;
  /** The rake's ends, in world space. By default it lies across the stream. */
  rake?: { from: Vector3; to: Vector3 };
  /** Whether the rake is drawn, and can be dragged. `true` by default. */
  showRake?: boolean;
}

/** Unbroken smoke lines: all the fluid that has passed each emitter. */
export interface IStreaklinesViewOptions extends ILineViewOptions {
  type: "streaklines";
  /** One line leaves each point, or each node's origin. By default a row lies across the stream. */
  emitter?: FluidEmitter | readonly FluidEmitter[];
  /** The time from one pulse of smoke to the next, in s, or `true` for one that suits the flow. None by default. */
  pulses?: number | boolean;
}

/** Smoke or ink that the fluid carries. */
export interface IDyeViewOptions extends IFluidViewOptions {
  type: "dye";
  /** Where it comes from, or `null` for splats alone. By default a row of points at the inlet, or else every body, jet, fan and stirrer. */
  emitter?: FluidEmitter | readonly FluidEmitter[] | null;
  /** The colour of the emitters that have none. By default each has another. */
  color?: Color3;
  /** The time in which it fades by a factor e, in s, or `Infinity`. By default it suits the flow's speed. */
  fadeTime?: number;
  /** A factor on how much light it stops. 1 by default. */
  opacity?: number;
  /** Its samples along a cell's side, from 0.25 to 4. By default 2 in 2D, and 1 in 3D. */
  detail?: number;
  /** Whether the scene's lights light it, and it fades out at the box's faces. By default it has a lamp of its own. */
  lit?: boolean;
  /** In 2D, shades it as a glossy layer whose height is its brightness, times this. From 0, the default, to 10. */
  relief?: number;
}

/** One stress, painted on the bodies. */
export interface ISurfaceViewOptions extends IMappedViewOptions {
  type: "surface";
  /** `"pressure"` by default. `"shear"` is the size of the viscous traction. */
  quantity?: "pressure" | "shear";
  /** By default all of the volume's, also those added later. */
  bodies?: readonly FluidBody[];
  /** Whether arrows of the stress stand on each body, or about how many. `false` by default. */
  arrows?: boolean | number;
  /** Of the arrows, in CSS pixels. */
  width?: number;
}

/** Lit surfaces round the vortices, coloured by speed. In 2D, their cores. */
export interface IVorticesViewOptions extends IMappedViewOptions {
  type: "vortices";
  /** The Q-criterion on the surfaces, in 1/s²: the square of the rate at which a core turns. By default it follows the flow. */
  threshold?: number;
  /** Nothing is drawn within this many cells of a solid, so that its boundary layer does not hide it. From 0, the default, to 4. */
  clearance?: number;
}

/** An arrow for each body's force, and an arc for its torque. */
export interface IForcesViewOptions extends IFluidViewOptions {
  type: "forces";
  /** By default all of the volume's, also those added later. */
  bodies?: readonly FluidBody[];
  /** Whether the force includes buoyancy, as `FluidBody.force` does. `true` by default. Lift and drag never do. */
  buoyancy?: boolean;
  /** The length of an arrow over its force, in m/N. By default it follows the largest force. */
  scale?: number;
  /** Whether the arc is drawn. `true` by default. */
  torque?: boolean;
  /** `"liftAndDrag"` draws labelled arrows across and along the stream that each body meets. */
  components?: "total" | "liftAndDrag";
  /** In CSS pixels. */
  width?: number;
  /** From 0 to 1 (default). */
  opacity?: number;
}

/** The points at which the bodies force the fluid, coloured by their slip. */
export interface IMarkersViewOptions extends IMappedViewOptions {
  type: "markers";
  /** By default all of the volume's, also those added later. */
  bodies?: readonly FluidBody[];
  /** In CSS pixels. */
  width?: number;
}

/** The box's edges, and the cells that a plane cuts, coloured by their width. */
export interface IGridViewOptions extends IPlaneViewOptions {
  type: "grid";
  /** In CSS pixels. */
  width?: number;
}

/** The `fluid` of a volume with a free surface. In 3D it reflects, refracts and absorbs; in 2D it is a filled outline. */
export interface IWaterViewOptions extends IFluidViewOptions {
  type: "water";
  /** That of a great depth of it, in sRGB. */
  color?: Color3;
  /** In 3D, the path over which the light of that colour fades to 1/e, in m. By default the box's height. */
  visibility?: number;
  /** From 0 to 1 (default). */
  opacity?: number;
}

/** What `FluidVolume.addView` takes. The type alone is enough. */
export type FluidViewOptions =
  | ITracersViewOptions
  | ISliceViewOptions
  | IStreamlinesViewOptions
  | IStreaklinesViewOptions
  | IVorticesViewOptions
  | IDyeViewOptions
  | ISurfaceViewOptions
  | IForcesViewOptions
  | IMarkersViewOptions
  | IGridViewOptions
  | IWaterViewOptions;

/** What a view's colours, or the length of its arrows, stand for. */
export interface IFluidLegendScale {
  /** Such as `"Speed"`. */
  readonly title: string;
  /** The SI unit of `low` and `high`, such as `"m/s"`. Empty for a pure number. */
  readonly unit: string;
  readonly low: number;
  readonly high: number;
  /** In sRGB, evenly spaced from `low` to `high`. */
  readonly colors: readonly Color3[];
}

/** Something that follows the flow on the GPU. */
export interface IFluidEffect {
  /** Fires once, when it or its volume is disposed. */
  readonly onDisposeObservable: Observable<IFluidEffect>;
  /** Resolves when it has loaded, and its kernels have compiled. It follows the flow from then on. */
  whenReadyAsync(): Promise<void>;
  /** Ends it, and frees all that it holds. */
  dispose(): void;
}

/** A picture of the flow, which the scene draws along with its meshes. */
export interface IFluidView extends IFluidEffect {
  readonly type: FluidViewOptions["type"] | "potential";
  /** For `layerMask`, `renderingGroupId`, shadows and glow. They last as long as the view, which sets their geometry and material. */
  readonly meshes: readonly Mesh[];
  /** A hidden view costs no GPU time. */
  isVisible: boolean;
  /** Whether its legend is drawn while it is visible. */
  isLegendVisible: boolean;
  /**
   * Changes any of its options, and keeps its dye or tracers. `undefined` brings back a default.
   * @throws a `FluidError` with the code `INVALID_OPTION`, and then nothing has changed
   */
  setOptions(changes: Partial<FluidViewOptions>): void;
  /** Its scales as they are now, for a legend of your own. None while it is hidden. It reads a few bytes from the GPU. */
  getLegendAsync(): Promise<IFluidLegendScale[]>;
}

/** A view on a plane. */
export interface IFluidPlaneView extends IFluidView {
  /** The plane's world coordinate along its axis, in m. A value beyond the volume puts it on the nearest face. */
  position: number;
}

export interface IFluidStreamlinesView extends IFluidView {
  /**
   * The bar that the lines pass through, from −0.5 to 0.5 along its own y. The pointer can drag it while it
   * `isPickable`. It goes with a moving volume, unless it has a parent.
   */
  readonly rake: Mesh;
}

export interface IFluidDyeView extends IFluidView {
  /** Dyes a ball once, and with a `velocity`, in m/s, sets its fluid moving. In m, world space. */
  splat(options: { position: Vector3; radius: number; color?: Color3; velocity?: Vector3 }): void;
}
