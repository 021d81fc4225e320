// A sweep's results as JSON, version 1, which is also what a sweep resumes from, and as CSV.
import { z } from "zod";
import { RELEASE } from "../config/release.js";
import { fileVersion, parseSettings } from "../config/settings.js";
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
  /** Those of Kedge that have run the sweep, oldest first. */
  readonly releases: readonly string[];
  readonly scenario: Scenario;
  readonly complete: boolean;
  /** One for each receiver at each point that has been started. */
  readonly rows: readonly Row[];
}

export function resultsOf(
  { scenario, labels }: Plan,
  cells: readonly Cell[],
  stop: Stop,
  earlierReleases: readonly string[] = [],
): Results {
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
  const releases = [...new Set([...earlierReleases, RELEASE])];
  return { format: FORMAT, version: 1, releases, scenario: { ...scenario, stop }, complete, rows };
}

const stored = z.object({
  version: fileVersion,
  releases: z.array(z.string()),
  rows: z.array(z.object({ key: z.string(), counts: countsSchema })),
});

/** What a sweep needs of earlier results to carry on. */
export interface Earlier {
  readonly releases: readonly string[];
  /** By their keys. */
  readonly counts: Map<string, Counts>;
}

function parseJson(text: string): { format?: unknown } | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Nothing if the text holds no results. It throws if they are damaged, or of a later version. */
export function readResults(json: string): Earlier | undefined {
  const contents = parseJson(json);
  if (contents?.format !== FORMAT) return undefined;
  const { releases, rows } = parseSettings(stored, contents);
  return { releases, counts: new Map(rows.map(({ key, counts }) => [key, counts])) };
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
