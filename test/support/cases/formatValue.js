const significantDigits = 5;
const maxItems = 12;
const maxDepth = 3;

function formatNumber(value) {
  if (Number.isSafeInteger(value) || !Number.isFinite(value)) return String(value);
  const rounded = Number(value.toPrecision(significantDigits));
  return Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

function formatItems(items, format) {
  const shown = items.slice(0, maxItems).map(format);
  return [...shown, ...(items.length > maxItems ? [`… ${items.length} in all`] : [])].join(", ");
}

/** Any value as one short line of a report. */
export function formatValue(value, depth = 0) {
  if (typeof value === "number") return formatNumber(value);
  if (typeof value === "string") return JSON.stringify(value);
  if (value === null || typeof value !== "object") return String(value);
  if (depth === maxDepth) return "…";
  const formatInner = (inner) => formatValue(inner, depth + 1);
  if (typeof value.asArray === "function") return formatValue(value.asArray(), depth);
  if (Symbol.iterator in value) return `[${formatItems(Array.from(value), formatInner)}]`;
  return `{ ${formatItems(Object.entries(value), ([key, inner]) => `${key}: ${formatInner(inner)}`)} }`;
}
