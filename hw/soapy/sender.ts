import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Device } from "./device.js";
import { END_BURST, NOT_SUPPORTED, soapy, TIMEOUT, UNDERFLOW } from "./library.js";
import type { Stream } from "./stream.js";

/** How far ahead several channels are set to start together, in seconds. */
const START_LEAD = 0.1;
/** The zeros that carry the end-of-burst flag: not every driver takes a write of none. */
const CLOSING_SAMPLES = 64;
/** The time, in milliseconds, that the last samples get to leave a radio that doesn't say when they have. */
const DRAIN_TIME = 100;
const MOST_REPORTS = 100;

/** Writes samples to a stream as one long burst. */
export class Sender {
  private readonly device: Device;
  private readonly stream: Stream;
  private readonly rate: number;
  private readonly timeout: number;
  private channels = 0;
  /** When all that has been written will be on the air, on `performance.now()`. */
  private due = 0;

  constructor(device: Device, stream: Stream, rate: number, timeout: number) {
    this.device = device;
    this.stream = stream;
    this.rate = rate;
    this.timeout = timeout;
    stream.activate();
  }

  /** Blocks until the driver has taken each channel's interleaved samples. Returns how often the radio has run dry. */
  send(buffers: readonly Float32Array[], flags = 0): number {
    let time = this.channels === 0 ? this.stream.startTime(START_LEAD) : undefined;
    let lastTaken = performance.now();
    let underflows = 0;
    this.channels = buffers.length;
    this.due = Math.max(this.due, lastTaken + (time === undefined ? 0 : 1000 * START_LEAD));
    this.due += (1000 * buffers[0].length) / 2 / this.rate;
    for (let rest = buffers; rest[0].length > 0; ) {
      const result = this.stream.write(rest, flags, time);
      if (result > 0) {
        rest = rest.map((buffer) => buffer.subarray(2 * result));
        time = undefined;
        lastTaken = performance.now();
        continue;
      }
      if (result === UNDERFLOW) underflows++;
      if (result === NOT_SUPPORTED && time !== undefined) time = undefined;
      else if (![0, TIMEOUT, UNDERFLOW].includes(result) || performance.now() - lastTaken > 1000 * this.timeout)
        throw this.device.error(`stopped taking samples (${soapy().errorName(result || TIMEOUT)}). Is it unplugged?`);
    }
    return flags & END_BURST ? underflows : underflows + this.reports(false).underflows;
  }

  /** Ends the burst, and waits until it has left: closing the stream would throw away what the radio still holds. */
  async finish(): Promise<number> {
    const silence = Array.from({ length: this.channels }, () => new Float32Array(2 * CLOSING_SAMPLES));
    let total = this.channels > 0 ? this.send(silence, END_BURST) : 0;
    while (performance.now() < this.due + DRAIN_TIME) {
      const { underflows, ended, supported } = this.reports(true);
      total += underflows;
      if (ended) break;
      await (supported ? nextTurn() : sleep(10));
    }
    return total;
  }

  private reports(wait: boolean): { underflows: number; ended: boolean; supported: boolean } {
    const news = { underflows: 0, ended: false, supported: true };
    for (let count = 0; count < MOST_REPORTS; count++) {
      const { code, flags } = this.stream.status(wait && count === 0);
      news.supported = code !== NOT_SUPPORTED;
      if (code === TIMEOUT || !news.supported) break;
      // Running dry, a late start and a lost packet all leave a hole in what is sent.
      if (code < 0) news.underflows++;
      else news.ended ||= (flags & END_BURST) !== 0;
    }
    return news;
  }
}
