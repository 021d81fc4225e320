import { Counter, Gauge, Registry } from "prom-client";
import type { Counters } from "../../src/graph/context.js";
import type { Counts } from "./counts.js";

export const METRICS_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

const RESULTS = {
  delivered: "delivered",
  failed: "failed",
  "no-pilot": "unheard",
  "cut-short": "cutShort",
  dropped: "dropped",
} as const;

/** Metrics are a promise to keep, so each is named here, with the count or counter behind it. */
const BY_USER = [
  ["payload_bits_total", "payloadBits", "Payload bits delivered"],
  ["checked_bits_total", "bits", "Payload bits checked against the test pattern"],
  ["bit_errors_total", "bitErrors", "Checked bits that were wrong"],
] as const;
const TOTALS = [
  ["samples_total", "samples", "Samples read, for each antenna"],
  ["bursts_total", "bursts", "Bursts found"],
  ["hurried_bursts_total", "hurriedBursts", "Bursts decoded without the costly steps"],
  ["dropped_bursts_total", "droppedBursts", "Bursts dropped under overload"],
  ["gaps_total", "gaps", "Overflows and other gaps in the samples"],
  ["lost_samples_total", "lostSamples", "Samples lost in gaps"],
  ["clipped_values_total", "clippedValues", "I and Q values at the converter's limit"],
];
const READINGS = [
  ["load_ratio", "load", "The share of the time for which the decoding threads have been busy"],
  ["queued_bursts", "queueDepth", "Bursts that wait or are being decoded"],
  ["median_latency_seconds", "medianLatency", "From a burst's last sample to its verdicts"],
  ["p99_latency_seconds", "p99Latency", "From a burst's last sample to its verdicts"],
];

/** In Prometheus's text format. */
export function metricsOf(users: ReadonlyMap<string, Counts>, counters: Readonly<Counters>): Promise<string> {
  const registry = new Registry();
  const options = (name: string, help: string, ...labelNames: string[]) => ({
    name: `kedge_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  const codewords = new Counter(options("codewords_total", "Codewords, by what became of them", "user", "result"));
  for (const [user, counts] of users)
    for (const [result, key] of Object.entries(RESULTS)) codewords.inc({ user, result }, counts[key]);
  for (const [name, key, help] of BY_USER) {
    const counter = new Counter(options(name, help, "user"));
    for (const [user, counts] of users) counter.inc({ user }, counts[key]);
  }
  for (const [name, key, help] of TOTALS) new Counter(options(name, help)).inc(counters[key] ?? 0);
  for (const [name, key, help] of READINGS) if (key in counters) new Gauge(options(name, help)).set(counters[key]);
  return registry.metrics();
}
