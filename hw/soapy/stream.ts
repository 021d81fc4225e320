import koffi from "koffi";
import { CF32_BYTES } from "../cf32.js";
import type { Device } from "./device.js";
import { DIRECTIONS, type Direction, HAS_TIME, NOT_SUPPORTED, OVERFLOW, soapy } from "./library.js";

/** No call waits longer than this, in microseconds, so that the thread soon hears when it is to stop. */
const LONGEST_WAIT_US = 50_000;
/** A stream that has been stopped holds at most about this many reads. */
const MOST_STALE_READS = 1000;

/** One stream of complex floats for all of a radio's channels, which is what keeps them together. */
export class Stream {
  private readonly device: Device;
  private readonly handle: unknown;
  private readonly pointers: BigUint64Array;
  private readonly flags = new Int32Array(1);
  private readonly time = new BigInt64Array(1);

  constructor(device: Device, direction: Direction, channels: readonly number[], args: string | undefined) {
    this.device = device;
    this.pointers = new BigUint64Array(channels.length);
    // Over UDP, its default, SoapyRemote drops samples with no error. Of two equal keys the later one holds.
    const isRemote = /(^|,)\s*(driver\s*=\s*remote\b|remote\s*=)/.test(device.args);
    const kwargs = soapy().parseKwargs([isRemote && "remote:prot=tcp", args].filter(Boolean).join(","));
    try {
      this.handle = device.call("setupStream", DIRECTIONS[direction], "CF32", channels, channels.length, kwargs);
    } finally {
      soapy().freeKwargs(kwargs);
    }
    if (!this.handle) throw device.error("can't set up a stream on these channels.");
  }

  /** The time, `lead` seconds from now, at which several channels are to start together. A USRP insists on one. */
  startTime(lead: number): bigint | undefined {
    const isTimed = this.pointers.length > 1 && this.device.call("hasHardwareTime", "");
    return isTimed ? this.device.time() + BigInt(Math.round(lead * 1e9)) : undefined;
  }

  activate(time?: bigint): void {
    const status = this.device.call("activateStream", this.handle, time === undefined ? 0 : HAS_TIME, time ?? 0, 0);
    if (status === NOT_SUPPORTED && time !== undefined) this.activate();
    else if (status !== 0) throw this.device.error(`can't start its stream: ${soapy().errorName(status)}.`);
  }

  /** Stops receiving, and reads what the driver still holds into `spare`. */
  halt(spare: readonly Float32Array[]): void {
    this.device.call("deactivateStream", this.handle, 0, 0);
    for (let reads = 0; reads < MOST_STALE_READS; reads++) {
      const result = this.read(spare, 1000);
      if (result <= 0 && result !== OVERFLOW) return;
    }
  }

  /** Reads into the start of each channel's buffer. Returns how many samples, or an error code. */
  read(buffers: readonly Float32Array[], wait = LONGEST_WAIT_US): number {
    this.flags[0] = 0;
    return this.device.call(
      "readStream",
      this.handle,
      this.pointers,
      this.pointAt(buffers),
      this.flags,
      this.time,
      wait,
    );
  }

  /** The time of the latest read's first sample in nanoseconds, if the driver gave one. */
  get timestamp(): bigint | undefined {
    return this.flags[0] & HAS_TIME ? this.time[0] : undefined;
  }

  /** Returns how many samples the driver took, or an error code. */
  write(buffers: readonly Float32Array[], flags: number, time?: bigint): number {
    this.flags[0] = time === undefined ? flags : flags | HAS_TIME;
    return this.device.call(
      "writeStream",
      this.handle,
      this.pointers,
      this.pointAt(buffers),
      this.flags,
      time ?? 0,
      LONGEST_WAIT_US,
    );
  }

  /** The next thing that the driver has to report about transmitting. */
  status(wait: boolean): { code: number; flags: number } {
    this.flags[0] = 0;
    const mask = new BigUint64Array(1);
    const code = this.device.call(
      "readStreamStatus",
      this.handle,
      mask,
      this.flags,
      this.time,
      wait ? LONGEST_WAIT_US : 0,
    );
    return { code, flags: this.flags[0] };
  }

  /** It never throws: the radio may be gone. */
  close(): void {
    soapy().device.deactivateStream(this.device.handle, this.handle, 0, 0);
    soapy().device.closeStream(this.device.handle, this.handle);
  }

  private pointAt(buffers: readonly Float32Array[]): number {
    for (const [channel, buffer] of buffers.entries()) this.pointers[channel] = koffi.address(buffer);
    return buffers[0].byteLength / CF32_BYTES;
  }
}
