import type { FluidSystem } from "babylon-immersed-fluid";
import { addButton, prefersStillness } from "./page.js";

let playing = Promise.resolve();

/** For a demo that steps its system by itself. */
export const whenPlayingAsync = (): Promise<void> => playing;

/** A button that pauses the flow. It starts paused for a visitor who prefers reduced motion. */
export function addPauseButton(system: FluidSystem): void {
  let resume: (() => void) | undefined;
  function toggle(): void {
    button.textContent = resume ? "Pause" : "Play";
    if (resume) {
      resume();
      resume = undefined;
    } else {
      const { autoStep } = system;
      system.autoStep = false;
      playing = new Promise((resolve) => {
        resume = () => {
          system.autoStep = autoStep;
          resolve();
        };
      });
    }
  }
  const button = Object.assign(addButton("Pause", toggle), { className: "quiet" });
  if (prefersStillness()) {
    toggle();
  }
}
