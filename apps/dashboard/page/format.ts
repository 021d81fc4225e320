import { errorBound } from "../../../src/dsp/error-bound.js";

export const NONE = "–";

const PREFIXES = ["µ", "m", "", "k", "M", "G"];

const withMinus = (text: string) => text.replace(/^-(?=[0.]+$)/, "").replace("-", "−");
const raised = (exponent: number) => `${exponent}`.replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻");

export function fixed(value: number | undefined, decimals: number, unit = ""): string {
  return value === undefined || !Number.isFinite(value) ? NONE : withMinus(value.toFixed(decimals)) + unit;
}

export const percent = (share: number) => fixed(100 * share, share < 0.0995 ? 1 : 0, "%");

/** Three figures at most, with an SI prefix: "13.5 kbit/s". */
export function withPrefix(value: number | undefined, unit = "", smallest = 0): string {
  if (value === undefined || !Number.isFinite(value)) return NONE;
  const rounded = Number(value.toPrecision(3));
  const step = rounded === 0 ? 0 : Math.max(smallest, Math.min(Math.floor(Math.log10(Math.abs(rounded)) / 3), 3));
  const digits = withMinus(`${Number((rounded / 1000 ** step).toPrecision(3))}`);
  return `${digits}${unit ? " " : ""}${PREFIXES[step + 2]}${unit}`;
}

/** Exact, up to four digits. */
export const count = (value: number) => (value < 1e4 ? value.toLocaleString("en-US") : withPrefix(value));

export function powerOfTen(exponent: number): string {
  return exponent === 0 ? "1" : `10${raised(exponent)}`;
}

/** Errors among trials. */
export interface Rate {
  readonly errors: number;
  readonly trials: number;
}

/** With no errors, the bound that the trials support at 95% confidence. With no trials, NaN. */
export function rateOf({ errors, trials }: Rate): number {
  return errors === 0 && trials > 0 ? errorBound(trials) : errors / trials;
}

export function rateText(rate: Rate): string {
  if (rate.trials === 0) return NONE;
  const value = rateOf(rate);
  const [digits, exponent] = value.toExponential(1).split("e");
  const text = value >= 0.01 ? value.toPrecision(2) : `${digits}×${powerOfTen(Number(exponent))}`;
  return rate.errors === 0 ? `< ${text}` : text;
}

export const countsText = ({ errors, trials }: Rate) => (trials > 0 ? `${count(errors)} of ${count(trials)}` : "");
