import { ScrollViewer } from "@babylonjs/gui/2D/controls/scrollViewers/scrollViewer.js";
import type { FluidVolume } from "../volume/fluidVolume.js";
import type { Tab } from "./tab.js";
import { COLORS, createParagraph, ROW } from "./widgets.js";

const MOST_NOTES = 20;

export interface NotesTab extends Tab {
  /** Newest first. */
  readonly notes: readonly string[];
  add(message: string): void;
}

/** The system's warnings and errors. */
export function createNotesTab({ system }: FluidVolume): NotesTab {
  const notes: string[] = [];
  const text = createParagraph("notes", COLORS.text);
  const content = Object.assign(new ScrollViewer(), {
    heightInPixels: 4 * ROW,
    thickness: 0,
    barColor: COLORS.quiet,
  });
  content.barBackground = COLORS.key;
  content.addControl(text);
  function add(message: string): void {
    notes.splice(0, Infinity, ...[...new Set([message, ...notes])].slice(0, MOST_NOTES));
  }
  const observers = [
    system.onWarningObservable.add(({ message }) => add(message)),
    system.onErrorObservable.add(({ message }) => add(message)),
  ];
  return {
    content,
    notes,
    add,
    refresh: () => (text.text = notes.join("\n\n") || "No warnings."),
    dispose: () => observers.forEach((observer) => observer.remove(true)),
  };
}
