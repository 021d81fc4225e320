import type { Range } from "./device.js";

const PREFIXES = ["", "k", "M", "G"];

/** "2.4 MHz" */
export function withUnit(value: number, unit: string): string {
  const power = unit === "dB" ? 0 : Math.min(3, Math.max(0, Math.floor(Math.log10(Math.abs(value)) / 3)));
  return `${Number((value / 1000 ** power).toPrecision(10))} ${PREFIXES[power]}${unit}`;
}

/** "250 kS/s, 1 MS/s to 3.2 MS/s" */
export function formatRanges(ranges: readonly Range[], unit: string): string {
  const format = ({ minimum, maximum }: Range) =>
    minimum === maximum ? withUnit(minimum, unit) : `${withUnit(minimum, unit)} to ${withUnit(maximum, unit)}`;
  return ranges.map(format).join(", ");
}
