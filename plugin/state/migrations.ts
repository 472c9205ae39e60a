// Brings a state of any released format up to the present one. A migration is frozen once it is released: it names
// the layouts of its own day, and imports none of today's.
import type { Section } from "../../src/state/keeper.js";
import { version1To2 } from "./version1To2.js";

/** The one at index n takes a state of version n + 1 to version n + 2, in place. */
const MIGRATIONS: readonly ((state: Section) => void)[] = [version1To2];

export const FORMAT_VERSION = MIGRATIONS.length + 1;

export function migrate(state: Section, version: number): Section {
  MIGRATIONS.slice(version - 1).forEach((migration) => migration(state));
  return state;
}
