// The scenario file, version 1: a setup, the receivers to compare, and what to vary. docs/ber-lab.md explains it.
import { z } from "zod";
import { fileVersion } from "../config/settings.js";
import { METRICS } from "./counts.js";
import { setupSchema } from "./setup.js";

export const MOST_POINTS = 1000;

const text = z.preprocess((value) => (typeof value === "number" ? String(value) : value), z.string().min(1).max(200));

const sweep = z.strictObject({
  setting: z.union([text, z.array(text).min(1)]),
  values: z.array(z.unknown()).min(1).max(MOST_POINTS).optional(),
  from: z.number().optional(),
  to: z.number().optional(),
  step: z.number().gt(0).optional(),
  /** What the plot calls each value. */
  labels: z.array(text).optional(),
});

const stopSchema = z.strictObject({
  errors: z.int().min(1).default(100),
  frames: z.int().min(1).default(10_000),
});

const plot = z.strictObject({
  metrics: z.array(z.enum(METRICS)).min(1).max(METRICS.length).default(["ber", "fer"]),
  axis: z.enum(["linear", "log", "data-sir", "pilot-sir"]).default("linear"),
  label: text.optional(),
});

const unchecked = Object.fromEntries(Object.keys(setupSchema.shape).map((name) => [name, z.unknown().optional()]));

/** The setup's fields and the receivers' settings are checked at each point, once the sweep has filled them in. */
export const scenarioSchema = z.strictObject({
  version: fileVersion,
  title: text.optional(),
  ...unchecked,
  receiver: z.looseObject({}).default({}),
  detectors: z
    .array(
      z.preprocess(
        (entry) => (typeof entry === "string" ? { detector: entry } : entry),
        z.looseObject({ label: text.optional() }),
      ),
    )
    .min(1)
    .max(64),
  sweep,
  cases: z
    .array(z.strictObject({ label: text, set: z.record(z.string(), z.unknown()).default({}) }))
    .min(1)
    .max(64)
    .optional(),
  stop: stopSchema.prefault({}),
  plot: plot.prefault({}),
});

export type Scenario = z.output<typeof scenarioSchema>;
export type Stop = Scenario["stop"];
