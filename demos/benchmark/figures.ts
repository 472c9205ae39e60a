import type { Measurement } from "./measure.js";
import { PART_NAMES, type Part } from "./parts.js";

/** The share of the kernels' time that some parts take. */
export function shareOf({ partTimes }: Measurement, ...parts: Part[]): number {
  const sum = (some: Part[]): number => some.reduce((total, part) => total + partTimes[part], 0);
  return sum(parts) / sum(PART_NAMES);
}

/** What is reported of a measurement, by label. A figure that does not apply is undefined. */
export function figuresOf(measurement: Measurement): Record<string, number | undefined> {
  const { cells, copyTime, substepTime, crossingTime, partTimes } = measurement;
  const cellCount = cells.reduce((product, count) => product * count);
  const partFigures = PART_NAMES.map((part): [string, number | undefined] => [
    `${part}, ms`,
    (partTimes[part] * cellCount) / 1e6 || undefined,
  ]);
  return {
    "one copy, ns": copyTime,
    "one cell crossing, copies a cell": crossingTime && crossingTime / copyTime,
    "one substep, copies a cell": substepTime / copyTime,
    "one substep, ms": (substepTime * cellCount) / 1e6,
    ...Object.fromEntries(partFigures),
    "projections a substep": measurement.projections,
    "dispatches a substep": measurement.dispatches,
    "readbacks a substep": measurement.readbacks,
    "traffic a substep, bytes a cell": measurement.traffic,
    "GPU memory, bytes a cell": measurement.bytesPerCell,
  };
}

/** A header, and a row for each figure, with a column for each measurement. */
export function tabulate(measurements: readonly Measurement[]): string[][] {
  const columns = measurements.map(figuresOf);
  const format = (value?: number): string =>
    value === undefined ? "–" : String(Number(value.toPrecision(3)));
  return [
    ["", ...measurements.map(({ name }) => name)],
    ["cells", ...measurements.map(({ cells }) => cells.join("×"))],
    ...Object.keys(columns[0]).map((label) => [label, ...columns.map((column) => format(column[label]))]),
  ];
}

export function toMarkdown([header, ...rows]: readonly string[][]): string {
  return [header, header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}
