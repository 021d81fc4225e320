// A sweep's results as JSON, version 1, which is also what a sweep resumes from, and as CSV.
import { z } from "zod";
import { type Counts, countsSchema, type Estimate, estimate, METRICS, type Metric } from "./counts.js";
import type { Plan } from "./plan.js";
import type { Scenario, Stop } from "./scenario.js";
import { type Cell, isBound, progressOf } from "./sweep.js";

const FORMAT = "kedge-ber";

/** The bound counts nothing, so it has no interval. */
export type Rate = Pick<Estimate, "rate"> & Partial<Estimate>;

export interface Row extends Record<Metric, Rate> {
  readonly case: string;
  readonly label: string;
  readonly detector: string;
  readonly value: number | string;
  readonly x: number | string;
  readonly complete: boolean;
  readonly secondsPerFrame: number;
  readonly key: string;
  readonly counts: Counts;
}

export interface Results {
  readonly format: typeof FORMAT;
  readonly version: 1;
  readonly scenario: Scenario;
  readonly complete: boolean;
  /** One for each receiver at each point that has been started. */
  readonly rows: readonly Row[];
}

export function resultsOf({ scenario, labels }: Plan, cells: readonly Cell[], stop: Stop): Results {
  function rowOf(cell: Cell): Row {
    const { point, receiver, key, counts } = cell;
    const rateOf = (metric: Metric) =>
      isBound(cell) ? { rate: estimate(counts, metric).rate } : estimate(counts, metric);
    return {
      case: point.case,
      label: labels[receiver],
      detector: point.receivers[receiver].detector,
      value: point.value,
      x: point.x,
      complete: progressOf(cell, stop) === 1,
      ber: rateOf("ber"),
      hardBer: rateOf("hardBer"),
      fer: rateOf("fer"),
      secondsPerFrame: counts.seconds / counts.frames,
      key,
      counts,
    };
  }
  const complete = cells.every((cell) => progressOf(cell, stop) === 1);
  const rows = cells.filter(({ counts }) => counts.frames > 0).map(rowOf);
  return { format: FORMAT, version: 1, scenario: { ...scenario, stop }, complete, rows };
}

const stored = z.object({
  format: z.literal(FORMAT),
  version: z.literal(1),
  rows: z.array(z.object({ key: z.string(), counts: countsSchema })),
});

/** The counts in earlier results by their keys, or nothing if the text holds no such results. */
export function countsIn(json: string): Map<string, Counts> | undefined {
  try {
    return new Map(stored.parse(JSON.parse(json)).rows.map(({ key, counts }) => [key, counts]));
  } catch {
    return undefined;
  }
}

/** Text is quoted where it must be, and a spreadsheet is kept from taking it for a formula. */
function field(value: string | number | boolean | undefined): string {
  if (typeof value === "number") return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  const text = String(value ?? "").replace(/^[=+\-@\t\r]/, "'$&");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toCsv({ rows }: Results): string {
  const parts = ["", "Low", "High", "Errors", "Trials"];
  const rates = METRICS.flatMap((metric) => parts.map((part) => metric + part));
  const header = ["case", "label", "detector", "value", "x", "frames", ...rates, "secondsPerFrame", "complete"];
  const lines = rows.map(({ counts, ...row }) => [
    ...[row.case, row.label, row.detector, row.value, row.x, counts.frames],
    ...METRICS.flatMap((name) => [
      row[name].rate,
      row[name].low,
      row[name].high,
      counts[name].errors,
      counts[name].trials,
    ]),
    ...[row.secondsPerFrame, row.complete],
  ]);
  return [header, ...lines].map((line) => `${line.map(field).join(",")}\n`).join("");
}
