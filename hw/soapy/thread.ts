import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { KedgeError } from "../../src/config/errors.js";
import type { Direction } from "./library.js";
import type { News, Session } from "./session.js";
import type { DeviceSettings } from "./settings.js";

export interface ThreadData {
  readonly direction: Direction;
  readonly settings: DeviceSettings;
  /** Where the main thread's `performance.now()` starts on `process.hrtime`, which threads share, in milliseconds. */
  readonly zero: number;
}

export interface Request {
  readonly id: number;
  readonly method: keyof Session;
  readonly parameters: unknown[];
}

export type Reply = News | { id: number; result: unknown } | { id: number; error: string; expected: boolean };

/** The main thread's end of a radio's thread. Drivers block, and only that thread ever loads or calls one. */
export class RadioThread {
  onNews: (news: News) => void = () => {};
  readonly device: string;
  private readonly worker: Worker;
  private readonly calls = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  private readonly exited: Promise<void>;
  private nextId = 0;
  private failure: Error | undefined;

  constructor(direction: Direction, settings: DeviceSettings) {
    const zero = Number(process.hrtime.bigint()) / 1e6 - performance.now();
    const workerData: ThreadData = { direction, settings, zero };
    this.device = settings.device;
    this.worker = new Worker(createRequire(import.meta.url).resolve("#radio-worker"), { workerData, execArgv: [] });
    this.worker.on("message", (reply: Reply) => this.handle(reply));
    this.worker.on("error", (error) => {
      this.failure = error;
    });
    this.exited = new Promise((resolve) => this.worker.once("exit", resolve)).then(() => {
      this.failure ??= new KedgeError(`The radio "${this.device}" is closed.`);
      for (const { reject } of this.calls.values()) reject(this.failure);
    });
  }

  /** Calls a method of the thread's session. Calls start in the order in which they are made. */
  call<Method extends keyof Session>(
    method: Method,
    ...parameters: Parameters<Session[Method]>
  ): Promise<Awaited<ReturnType<Session[Method]>>> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      const request: Request = { id: this.nextId++, method, parameters };
      this.calls.set(request.id, { resolve, reject });
      this.worker.postMessage(request);
    });
  }

  /** Resolves when the radio has been released. It may be called again. */
  close(): Promise<void> {
    this.call("close").catch(() => {});
    return this.exited;
  }

  private handle(reply: Reply): void {
    if (!("id" in reply)) {
      this.onNews(reply);
      return;
    }
    const call = this.calls.get(reply.id);
    this.calls.delete(reply.id);
    if ("error" in reply) call?.reject(reply.expected ? new KedgeError(reply.error) : new Error(reply.error));
    else call?.resolve(reply.result);
  }
}
