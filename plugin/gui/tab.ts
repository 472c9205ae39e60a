import type { Control } from "@babylonjs/gui/2D/controls/control.js";

/** A page of the panel. */
export interface Tab {
  readonly content: Control;
  /** Shows the volume as it is now. It runs a few times a second while the tab is open. */
  refresh(): void;
  dispose?(): void;
}

/** Runs what a control asks for, and shows its error in the panel. */
export type Attempt = (action: () => unknown) => void;
