import { performance } from "node:perf_hooks";
import type { Counters } from "../../src/graph/context.js";
import type { Graph } from "../../src/graph/graph.js";
import { ports } from "../../src/graph/ports.js";
import type { Placed } from "../../src/graph/vertex.js";
import type { Health } from "./protocol.js";

/** Rates and loads are means over this many readings. */
const READINGS = 8;
const LATENCIES = 512;

function readingOf({ blocks, meter, counters }: Graph) {
  return {
    time: performance.now(),
    idleMs: performance.nodeTiming.idleTime,
    ownMs: meter.watchers.busyMs,
    usages: new Map(blocks.map((block) => [block, { ...block.usage }])),
    counters: { ...counters },
  };
}

/** How a graph has been keeping up over the last two seconds or so, from readings of its meter. */
export class Vitals {
  private readonly graph: Graph;
  private readings: ReturnType<typeof readingOf>[] = [];
  private readonly latencies: number[] = [];
  private latest = 0;

  constructor(graph: Graph) {
    this.graph = graph;
  }

  noteLatency(seconds: number): void {
    this.latencies[this.latest++ % LATENCIES] = seconds;
  }

  /** Forgets the readings so far, as when the meter has been off. */
  restart(): void {
    this.readings = [readingOf(this.graph)];
  }

  /** How much each counter has grown over the readings. */
  get growth(): Counters {
    const before = this.readings[0]?.counters ?? {};
    return Object.fromEntries(
      Object.entries(this.graph.counters).map(([name, now]) => [name, now - (before[name] ?? 0)]),
    );
  }

  /** @param input The block that gives the receiver its samples, and their rate. */
  read(input: Placed | undefined, sampleRate: number | undefined): Health {
    const last = readingOf(this.graph);
    this.readings = [...this.readings.slice(-READINGS), last];
    const [first] = this.readings;
    const elapsed = last.time - first.time || 1;
    const perMs = (block: Placed, key: "sent" | "busyMs") =>
      (block.usage[key] - (first.usages.get(block)?.[key] ?? 0)) / elapsed;
    const blocks = this.graph.blocks.map((block) => {
      const { name, upstream, declaration } = block;
      const sender = declaration.output ? block : (upstream ?? block);
      const port = sender.declaration.output;
      const unit = port === ports.filtered ? "samples" : (port?.name ?? "");
      return { name, upstream: upstream?.name, unit, rate: 1000 * perMs(sender, "sent"), load: perMs(block, "busyMs") };
    });
    const sorted = Float64Array.from(this.latencies).sort();
    const quantile = (share: number) => sorted[Math.floor(share * sorted.length)];
    return {
      blocks,
      margin: (last.idleMs - first.idleMs) / elapsed,
      ownLoad: (last.ownMs - first.ownMs) / elapsed,
      pace: input && sampleRate ? (1000 * perMs(input, "sent")) / sampleRate : undefined,
      latency: sorted.length > 0 ? { median: quantile(0.5), p99: quantile(0.99) } : undefined,
      counters: last.counters,
    };
  }
}
