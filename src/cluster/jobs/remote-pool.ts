import type { Link } from "../../link/link.js";
import { missedBurst } from "../../receive/burst-decoder.js";
import type { Burst } from "../../receive/frame-sync.js";
import type { BurstSettings } from "../../receive/settings.js";
import type { Done } from "../../threads/burst-thread.js";
import type { Pool } from "../../threads/pool.js";
import type { Bus } from "../bus.js";
import { burstBody, codewordsSchema } from "./bursts.js";
import { Dispatcher, type DispatcherHost } from "./dispatcher.js";

/** Jobs go to workers at random, so each thread needs several to be sure of the next. */
const JOBS_PER_THREAD = 16;

export interface PoolHost extends DispatcherHost {
  count(name: string, amount?: number): void;
  fail(error: unknown): void;
  /** Once it is aborted, bursts no longer wait for a worker to turn up. */
  readonly stopping: AbortSignal;
}

/** Decodes bursts on workers. It closes its bus when it is closed. */
export class RemotePool implements Pool {
  readonly others = [];
  /** Settles once a worker has answered, or the host has been told why none will. */
  readonly ready: Promise<unknown>;
  private readonly link: Link;
  private readonly maxLatencyMs: number;
  private readonly host: PoolHost;
  private readonly bus: Promise<Bus>;
  private readonly starting: Promise<Dispatcher>;
  private dispatcher: Dispatcher | undefined;
  private settings: BurstSettings;
  private readonly setups = new WeakMap<BurstSettings, number>();

  /** @param maxLatency A live burst that finds no worker within this many seconds is dropped. */
  constructor(bus: Promise<Bus>, link: Link, settings: BurstSettings, maxLatency: number, host: PoolHost) {
    this.bus = bus;
    this.link = link;
    this.settings = settings;
    this.maxLatencyMs = 1000 * maxLatency;
    this.host = host;
    this.starting = bus.then(async (open) => {
      this.dispatcher = await Dispatcher.start(open, JOBS_PER_THREAD, host);
      return this.dispatcher;
    });
    this.ready = this.starting.catch(host.fail);
  }

  get backlog(): number {
    return 4 * Math.max(JOBS_PER_THREAD, this.dispatcher?.capacity ?? 0);
  }

  decode(burst: Burst, hurried: boolean, done: Done): void {
    const { samples } = burst;
    const { dispatcher, settings, host } = this;
    if (!samples) {
      done(missedBurst(this.link, burst, "cut-short"));
      return;
    }
    // The samples are only lent, so a burst that must wait for the first worker needs its own.
    const body = burstBody(burst, dispatcher ? samples : samples.keep(), hurried);
    const send = async (started: Dispatcher) => {
      const setup = this.setupFor(settings, started);
      const giveUp = (timesSent: number) => this.shouldDrop(burst, timesSent);
      const codewords = await started.run({ kind: "burst", setup, body, answer: codewordsSchema, giveUp });
      if (!codewords) host.count("droppedBursts");
      done(codewords ?? missedBurst(this.link, burst, "dropped"));
    };
    (dispatcher ? send(dispatcher) : this.starting.then(send)).catch(host.fail);
  }

  change(settings: BurstSettings): void {
    this.settings = settings;
  }

  close(): void {
    this.ready
      .then(async () => {
        this.dispatcher?.close();
        await (await this.bus).close();
      })
      // A bus that never opened has been reported.
      .catch(() => {});
  }

  private setupFor(settings: BurstSettings, dispatcher: Dispatcher): number {
    const { description, files } = this.link;
    const setup = this.setups.get(settings) ?? dispatcher.addSetup({ link: description, files: [...files], settings });
    this.setups.set(settings, setup);
    return setup;
  }

  /** One whose worker died is late already, and is sent again all the same if there is anyone to send it to. */
  private shouldDrop({ arrival }: Burst, timesSent: number): boolean {
    const isLate = arrival !== undefined && performance.now() - arrival > this.maxLatencyMs;
    return this.dispatcher?.capacity ? timesSent === 0 && isLate : isLate || this.host.stopping.aborted;
  }
}
