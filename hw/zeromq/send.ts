import { setTimeout as sleep } from "node:timers/promises";
import type { Push, XPublisher } from "zeromq";
import type { SampleEvent } from "../../src/dsp/stream.js";
import { toCf32 } from "../cf32.js";
import { attach, type Endpoint } from "./endpoint.js";
import { type Tag, writeHeader } from "./message.js";

/** Milliseconds between tries while the other end isn't ready. A full publisher gives no sign when it has room again. */
const RETRY_MS = 5;
/** The messages that may queue for the other end. */
const HIGH_WATER = 256;
/** Milliseconds that those get to leave when the sink is in a hurry to close. */
const LINGER_MS = 1000;

export interface SendOptions extends Endpoint {
  readonly pattern: "push" | "pub";
}

const isTimeout = (error: unknown) => (error as NodeJS.ErrnoException).code === "EAGAIN";

/** Sends samples to a GNU Radio ZeroMQ source. */
export class ZeromqSender {
  private readonly socket: Push | XPublisher;
  private readonly options: SendOptions;
  private awaitsSubscriber: boolean;
  private position = 0;
  private needsTime = true;

  private constructor(socket: Push | XPublisher, options: SendOptions) {
    this.socket = socket;
    this.options = options;
    this.awaitsSubscriber = options.pattern === "pub";
  }

  static async open(options: SendOptions): Promise<ZeromqSender> {
    const { Push, XPublisher, context } = await import("zeromq");
    // `close` says how long each socket may hold up the exit.
    context.blocky = false;
    const common = { sendHighWaterMark: HIGH_WATER, immediate: true, sendTimeout: 0 };
    // Unlike a plain publisher, this one can tell when it has a subscriber, and when it would drop a message.
    const socket =
      options.pattern === "push" ? new Push(common) : new XPublisher({ ...common, noDrop: true, receiveTimeout: 0 });
    await attach(socket, options);
    return new ZeromqSender(socket, options);
  }

  /** Waits for the other end for as long as `mayWait` holds. Returns how many samples it couldn't send. */
  async send(event: SampleEvent, mayWait: () => boolean): Promise<number> {
    if (event.kind === "gap") {
      this.position += event.lost;
      this.needsTime = true;
      return 0;
    }
    const { key, tags } = this.options;
    const samples = toCf32(event.samples);
    const header = { offset: this.position, tags: this.needsTime ? this.timeTags(event.sampleRate) : [] };
    const body = tags ? Buffer.concat([writeHeader(header), samples]) : samples;
    this.position += event.samples.columns;
    this.needsTime = !(await this.deliver(key ? [key, body] : [body], mayWait));
    return this.needsTime ? event.samples.columns : 0;
  }

  /** Unless it is in a hurry, the process stays until a peer that is still there has taken everything. */
  close(hurry: boolean): void {
    this.socket.linger = hurry ? LINGER_MS : -1;
    this.socket.close();
  }

  private async deliver(frames: (string | Uint8Array)[], mayWait: () => boolean): Promise<boolean> {
    const { socket } = this;
    for (;;) {
      const patient = mayWait();
      try {
        // A publisher's first incoming message is a subscription.
        if (patient && this.awaitsSubscriber) await (socket as XPublisher).receive();
        this.awaitsSubscriber = false;
        await socket.send(frames);
        return true;
      } catch (error) {
        if (!isTimeout(error)) throw error;
        if (!patient) return false;
        await sleep(RETRY_MS);
      }
    }
  }

  /** The tags with which GNU Radio's own radio sources mark their start and each overflow. */
  private timeTags(rate: number): Tag[] {
    const offset = this.position;
    const seconds = Math.floor(offset / rate);
    return [
      { offset, key: "rx_time", value: [BigInt(seconds), (offset - seconds * rate) / rate] },
      { offset, key: "rx_rate", value: rate },
    ];
  }
}
