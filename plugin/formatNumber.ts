const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** A number to three digits, as a legend or a panel shows it: 0.0123, −45.6, 7,890 or 1.23·10⁶. */
export function formatNumber(value: number): string {
  const size = Math.abs(Number(value.toPrecision(3)));
  const sign = value < 0 ? "−" : "";
  if (size === 0 || !Number.isFinite(size)) {
    return size === 0 ? "0" : size === Infinity ? `${sign}∞` : "–";
  }
  if (size >= 1e-3 && size < 1e5) {
    return sign + size.toLocaleString("en-US", { maximumSignificantDigits: 3 });
  }
  const [digits, exponent] = size.toExponential().split("e");
  const raised = exponent
    .replace("+", "")
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  return `${sign}${digits}·10${raised}`;
}
