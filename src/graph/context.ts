import { type Log, log } from "../config/log.js";
import { Credit } from "./credit.js";

/** Named totals that all of a graph's blocks add to, such as `lostSamples`. */
export type Counters = Record<string, number>;

/** A live source, such as a radio, tells the blocks that it feeds how old its samples are. */
interface Clock {
  /** When the last sample of the latest chunk arrived, on `performance.now()`. Unset when the source can wait. */
  arrival?: number;
  /** How many times as fast as its sample rate it sends. Unset, once. */
  speed?: number;
}

/** What a running block gets from its graph. */
export interface Context {
  readonly log: Log;
  /** Of the source that feeds the block. */
  readonly credit: Credit;
  /** @internal */
  readonly clock: Clock;
  /**
   * Aborted when the graph is to stop. Sources then end, and the other blocks finish what they hold.
   * If a block failed, the reason is its `BlockError`.
   */
  readonly stopping: AbortSignal;
  /** @internal Every block that this one feeds only borrows its messages, so it may reuse their buffers. */
  readonly lending: boolean;
  readonly counters: Readonly<Counters>;
  count(name: string, amount?: number): void;
  /** @internal Sets counters that are readings and not totals, such as `load`. */
  gauge(readings: Counters): void;
  /** @internal Whether the graph's meter is on. Readings that cost something are worth taking only then. */
  watched(): boolean;
  /** @internal Tells the meter of time that the block has spent on other threads. */
  spent(milliseconds: number): void;
  /** Asks the graph for a clean stop. */
  stop(): void;
}

/** @internal What the blocks after one source share. */
export function createFeed(): Pick<Context, "credit" | "clock"> {
  return { credit: new Credit(), clock: {} };
}

/** @internal With no arguments, the context of a block that runs outside any graph. */
export function createContext(
  stopper = new AbortController(),
  counters: Counters = {},
  feed = createFeed(),
  logger = log,
): Context {
  return {
    log: logger,
    ...feed,
    lending: false,
    stopping: stopper.signal,
    counters,
    count(name, amount = 1) {
      counters[name] = (counters[name] ?? 0) + amount;
    },
    gauge: (readings) => void Object.assign(counters, readings),
    watched: () => false,
    spent() {},
    stop: () => stopper.abort(),
  };
}
