import { setTimeout as sleep } from "node:timers/promises";
import type { z } from "zod";
import { KedgeError } from "../../config/errors.js";
import type { Bus } from "../bus.js";
import { type Drop, newId, pack, packOver, unpack, Wire } from "../wire.js";
import {
  type JobMessage,
  RELEASE,
  REPORT_MS,
  type Report,
  type Result,
  reportSchema,
  resultSchema,
  SUBJECTS,
  setupCall,
} from "./messages.js";

/**
 * A worker, or a job, that no report has named for this many periods is taken for lost. Time is counted in the timer's
 * ticks, so that a stall on this side makes nobody seem late.
 */
const LEASE_TICKS = 6;
/** A job's lease grows each time that it is sent, in case the network is merely slow. */
const LONGEST_LEASE_TICKS = 60;

export interface DispatcherHost {
  count(name: Drop | "resentJobs"): void;
  warn(message: string): void;
}

export interface Order<Answer> extends Pick<JobMessage, "kind" | "setup" | "body"> {
  readonly answer: z.ZodType<Answer>;
  /** Asked while it waits for a worker. */
  giveUp?(timesSent: number): boolean;
}

interface Entry extends Pick<Order<unknown>, "answer" | "giveUp"> {
  readonly message: Uint8Array;
  timesSent: number;
  expires: number;
  resolve(answer: unknown): void;
  reject(error: Error): void;
}

/** Sends jobs to the workers until each has one answer. A job gives the same answer anywhere, so any copy's will do. */
export class Dispatcher {
  private readonly id = newId();
  private readonly wire: Wire;
  private readonly host: DispatcherHost;
  private readonly jobsPerThread: number;
  private readonly setups: Uint8Array[] = [];
  private readonly workers = new Map<string, { threads: number; expires: number }>();
  private readonly waiting = new Map<number, Entry>();
  private readonly sent = new Map<number, Entry>();
  /** A new buffer for each burst would keep the garbage collector going through the whole heap. */
  private readonly spareMessages: Uint8Array[] = [];
  private readonly timer = setInterval(() => this.review(), REPORT_MS);
  private ticks = 0;
  private jobs = 0;
  private heardOtherVersion = false;

  private constructor(bus: Bus, jobsPerThread: number, host: DispatcherHost) {
    this.host = host;
    this.jobsPerThread = jobsPerThread;
    this.wire = new Wire(bus, (why) => {
      this.heardOtherVersion ||= why === "otherVersionMessages";
      host.count(why);
    });
    this.wire.subscribe(SUBJECTS.reports, reportSchema, (report) => this.takeReport(report));
    this.wire.subscribe(SUBJECTS.results(this.id), resultSchema, (result) => this.takeResult(result));
    this.wire.serve(SUBJECTS.setups(this.id), setupCall, (number) => this.setups[number]);
    this.wire.publish(SUBJECTS.rollCall, null);
  }

  /** Resolves once a worker has answered, and throws if none does. */
  static async start(bus: Bus, jobsPerThread: number, host: DispatcherHost): Promise<Dispatcher> {
    const dispatcher = new Dispatcher(bus, jobsPerThread, host);
    while (dispatcher.capacity === 0 && dispatcher.ticks < LEASE_TICKS) await sleep(2);
    if (dispatcher.capacity > 0) return dispatcher;
    dispatcher.close();
    const which = dispatcher.heardOtherVersion ? "no workers of this version of Kedge" : "no workers";
    throw new KedgeError(`There are ${which} on ${bus.address}. Start some with kedge worker, or leave out --nats.`);
  }

  /** How many jobs the workers should have at a time. */
  get capacity(): number {
    let threads = 0;
    for (const worker of this.workers.values()) threads += worker.threads;
    return this.jobsPerThread * threads;
  }

  /** Returns the number by which jobs name it. */
  addSetup(setup: unknown): number {
    return this.setups.push(new Uint8Array(pack(setup))) - 1;
  }

  /**
   * There is no answer only if the order gave up, or the dispatcher was closed. It is finished with the order's body
   * when it returns.
   */
  run<Answer>({ answer, giveUp, ...work }: Order<Answer>): Promise<Answer | undefined> {
    const job: JobMessage = { client: this.id, number: this.jobs++, release: RELEASE, ...work };
    const entry = { message: packOver(this.spareMessages.pop(), job), answer, giveUp, timesSent: 0, expires: 0 };
    return new Promise((resolve, reject) => {
      this.waiting.set(job.number, { ...entry, resolve: resolve as Entry["resolve"], reject });
      this.send();
    });
  }

  close(): void {
    clearInterval(this.timer);
    this.wire.close();
    for (const jobs of [this.waiting, this.sent]) {
      for (const { resolve } of jobs.values()) resolve(undefined);
      jobs.clear();
    }
  }

  private send(): void {
    const { capacity } = this;
    for (const [number, entry] of this.waiting) {
      if (this.sent.size >= capacity) return;
      if (this.givesUp(number, entry)) continue;
      if (entry.timesSent++ > 0) this.host.count("resentJobs");
      entry.expires = this.ticks + Math.min(LEASE_TICKS * entry.timesSent, LONGEST_LEASE_TICKS);
      this.waiting.delete(number);
      this.sent.set(number, entry);
      this.wire.bus.publish(SUBJECTS.jobs, entry.message);
    }
  }

  private givesUp(number: number, { giveUp, timesSent, resolve }: Entry): boolean {
    if (!giveUp?.(timesSent)) return false;
    resolve(undefined);
    return this.waiting.delete(number);
  }

  private takeReport({ worker, threads, jobs }: Report): void {
    const expires = this.ticks + LEASE_TICKS;
    this.workers.set(worker, { threads, expires });
    for (const [client, number] of jobs) {
      const entry = client === this.id && this.sent.get(number);
      if (entry) entry.expires = expires;
    }
    this.send();
  }

  private takeResult(result: Result): void {
    const entry = this.sent.get(result.number) ?? this.waiting.get(result.number);
    if (!entry) return;
    if ("refusal" in result) entry.reject(new KedgeError(`A worker refused its job: ${result.refusal}`));
    else {
      const answer = unpack(entry.answer, result.body);
      if ("drop" in answer) {
        this.wire.drop(answer.drop);
        return;
      }
      entry.resolve(answer.body);
      // The answer shows that one copy has arrived whole. The bus may still be reading any other.
      if (entry.timesSent === 1) this.spareMessages.push(entry.message);
    }
    this.sent.delete(result.number);
    this.waiting.delete(result.number);
    this.send();
  }

  private review(): void {
    this.ticks++;
    const hadWorkers = this.workers.size > 0;
    for (const [id, { expires }] of this.workers) if (expires < this.ticks) this.workers.delete(id);
    if (hadWorkers && this.workers.size === 0) {
      this.host.warn(`There are no workers left on ${this.wire.bus.address}. Waiting for one.`);
    }
    const lost = [...this.sent].filter(([, { expires }]) => expires < this.ticks);
    // They go first, as everything after them is waiting to be delivered.
    const queue = [...lost, ...this.waiting];
    this.waiting.clear();
    for (const [number, entry] of queue) {
      this.sent.delete(number);
      this.waiting.set(number, entry);
      this.givesUp(number, entry);
    }
    this.send();
  }
}
