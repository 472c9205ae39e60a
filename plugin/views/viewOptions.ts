import type { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { Observable } from "@babylonjs/core/Misc/observable.js";

/** Streaks that the fluid carries along. */
export interface ITracersViewOptions {
  type: "tracers";
  /** How many streaks there are, from 1 to 200,000. By default it suits the grid. */
  count?: number;
  /** One colour for all streaks. By default they run from blue, when slow, to orange. */
  color?: Color3;
}

/** A plane through the volume, coloured by one quantity over a range that it finds by itself. */
export interface ISliceViewOptions {
  type: "slice";
  /** `"speed"` by default. `"vorticity"` is the component along `axis`. */
  quantity?: "speed" | "pressure" | "vorticity";
  /** The plane's normal. By default the plane contains the volume's `flow`. In 2D it is `"z"`. */
  axis?: "x" | "y" | "z";
  /** The plane's world coordinate along `axis`, in m, within the volume. By default the centre. */
  position?: number;
}

/** One stress, painted on every body of the volume over a range that it finds by itself. */
export interface ISurfaceViewOptions {
  type: "surface";
  /** `"pressure"` by default. `"shear"` is the size of the viscous traction. */
  quantity?: "pressure" | "shear";
}

/** Lit surfaces round the vortices, coloured by speed. In 2D, their cores. */
export interface IVorticesViewOptions {
  type: "vortices";
  /** The Q-criterion on the surfaces, in 1/s²: the square of the rate at which a core turns. By default it follows the flow. */
  threshold?: number;
  /** The speeds that are blue and orange, in m/s. By default they follow the speeds on the surfaces. */
  range?: readonly [number, number];
}

/** What `FluidVolume.addView` takes. The type alone is enough. */
export type FluidViewOptions =
  ITracersViewOptions | ISliceViewOptions | ISurfaceViewOptions | IVorticesViewOptions;

/** A picture of the flow, which the scene draws along with its meshes. */
export interface IFluidView {
  /** A hidden view costs no GPU time. */
  isVisible: boolean;
  /** Fires once, when the view or its volume is disposed. */
  readonly onDisposeObservable: Observable<IFluidView>;
  /** Removes the view, and frees all that it holds. */
  dispose(): void;
}
