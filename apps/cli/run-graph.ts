import { constants } from "node:os";
import type { Counters } from "../../src/graph/context.js";
import type { Graph } from "../../src/graph/graph.js";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** The first Ctrl-C aborts the signal, for a clean stop. A second one exits at once. */
export async function untilInterrupted<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const stopper = new AbortController();
  function interrupt(signal: (typeof SIGNALS)[number]): void {
    process.exitCode = 128 + constants.signals[signal];
    if (stopper.signal.aborted) process.exit();
    stopper.abort();
  }
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work(stopper.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    // A source that was waiting for standard input would keep the process alive.
    if (stopper.signal.aborted) process.stdin.destroy();
  }
}

/** Runs a graph until it ends or is interrupted. */
export function runGraph(graph: Graph): Promise<Counters> {
  return untilInterrupted((signal) => graph.run({ signal }));
}
