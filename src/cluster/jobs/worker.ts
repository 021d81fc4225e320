import { z } from "zod";
import { messageOf } from "../../config/errors.js";
import type { Bus, Unsubscribe } from "../bus.js";
import { Recent } from "../recent.js";
import { type Drop, newId, pack, Wire } from "../wire.js";
import {
  type JobMessage,
  jobSchema,
  KEPT_SETUPS,
  RELEASE,
  REPORT_MS,
  type Report,
  type Result,
  SUBJECTS,
  setupCall,
} from "./messages.js";
import type { Task } from "./tasks.js";

const SETUP_TIMEOUT_MS = 3000;
/** Past this, a job is let go, and its client sends it again. */
const MOST_JOBS_PER_THREAD = 256;

export interface WorkerHost {
  readonly threads: number;
  /** Calls `runTask`, on another thread if it may take long: reports must go out meanwhile. */
  run(task: Task): Promise<Uint8Array>;
  count(name: Drop | "jobs" | "refusedJobs"): void;
  warn(message: string): void;
}

/** Takes jobs from the queue group, and keeps telling their clients which ones it holds. */
export class JobWorker {
  private readonly id = newId();
  private readonly wire: Wire;
  private readonly host: WorkerHost;
  private readonly held = new Map<JobMessage, Promise<void>>();
  private readonly setups = new Recent<Promise<Uint8Array | undefined>>(KEPT_SETUPS);
  private readonly timer = setInterval(() => this.report(), REPORT_MS);
  private leaveQueue: Unsubscribe | undefined;
  private lastRefusal = "";

  constructor(bus: Bus, host: WorkerHost) {
    this.host = host;
    this.wire = new Wire(bus, host.count);
    this.leaveQueue = this.wire.subscribe(SUBJECTS.jobs, jobSchema, (job) => this.take(job), "workers");
    this.wire.subscribe(SUBJECTS.rollCall, z.null(), () => this.report());
    this.report();
  }

  /** Finishes the jobs that it has. */
  async close(): Promise<void> {
    this.leaveQueue?.();
    this.leaveQueue = undefined;
    this.report();
    await Promise.all(this.held.values());
    clearInterval(this.timer);
    this.wire.close();
  }

  private report(): void {
    const threads = this.leaveQueue ? this.host.threads : 0;
    const report: Report = {
      worker: this.id,
      threads,
      jobs: Array.from(this.held.keys(), (job) => [job.client, job.number]),
    };
    this.wire.publish(SUBJECTS.reports, report);
  }

  private take(job: JobMessage): void {
    if (this.held.size >= MOST_JOBS_PER_THREAD * this.host.threads) return;
    const work = this.answer(job).then((result) => {
      this.held.delete(job);
      if (result) this.wire.publish(SUBJECTS.results(job.client), result);
    });
    this.held.set(job, work);
  }

  private async answer({ client, number, release, kind, setup: which, body }: JobMessage): Promise<Result | undefined> {
    if (release !== RELEASE)
      return this.refuse(number, `The worker is Kedge ${RELEASE}, and the job is from ${release}.`);
    const key = `${client}.${which}`;
    const setup = await this.setups.get(key, () => this.fetchSetup(client, which));
    if (!setup) {
      this.setups.forget(key);
      return undefined;
    }
    try {
      const answer = await this.host.run({ kind, key, setup, body: pack(body) });
      this.host.count("jobs");
      return { number, body: answer };
    } catch (error) {
      return this.refuse(number, messageOf(error).slice(0, 1000));
    }
  }

  /** It goes to a thread with every job, which shared memory makes free. */
  private async fetchSetup(client: string, number: number): Promise<Uint8Array | undefined> {
    const bytes = await this.wire.ask(SUBJECTS.setups(client), setupCall, number, SETUP_TIMEOUT_MS);
    if (!bytes) return undefined;
    const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
    shared.set(bytes);
    return shared;
  }

  private refuse(number: number, refusal: string): Result {
    this.host.count("refusedJobs");
    if (refusal !== this.lastRefusal) this.host.warn(`Refused a job: ${refusal}`);
    this.lastRefusal = refusal;
    return { number, refusal };
  }
}
