import { ForceHistory, type IFluidForceHistory } from "../measure/forceHistory.js";
import { invalidValue } from "../options/checks.js";

const vectorColumns = (name: string, unit: string): string[] =>
  ["x", "y", "z"].map((axis) => `${name}_${axis}_${unit}`);
const COLUMNS = [
  "body",
  "time_s",
  "dt_s",
  ...vectorColumns("force", "N"),
  ...vectorColumns("torque", "Nm"),
  ...vectorColumns("buoyancy", "N"),
];

/** A spreadsheet would run a name that begins like a formula, so an apostrophe goes before it. */
function textCell(text: string): string {
  return `"${text.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`;
}

/** The text of a CSV file, with a row for each step of each history from `recordForces`. */
export function ForcesToCsv(histories: IFluidForceHistory | readonly IFluidForceHistory[]): string {
  const rows = [histories].flat().flatMap((history) => {
    if (!(history instanceof ForceHistory)) {
      throw invalidValue(
        "ForcesToCsv",
        "a history",
        history,
        "what body.recordForces() returns, or a list of those",
      );
    }
    const name = textCell(history.name);
    return history.samples.map(({ time, dt, force, torque, buoyancy }) => [
      name,
      time,
      dt,
      ...force.asArray(),
      ...torque.asArray(),
      ...buoyancy.asArray(),
    ]);
  });
  return [COLUMNS, ...rows].map((row) => `${row.join()}\r\n`).join("");
}
