import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { KedgeError, messageOf } from "../../src/config/errors.js";
import { Device } from "./device.js";
import type { Direction } from "./library.js";
import { Reader, type Run } from "./reader.js";
import { Ring, type RingLayout } from "./ring.js";
import { Sender } from "./sender.js";
import type { DeviceSettings, Gain } from "./settings.js";
import { Stream } from "./stream.js";
import { Tuner, type Tuning } from "./tuner.js";

/** Milliseconds between tries to open a radio that was lost, and between looks for a pulse per second. */
const RETRY_MS = 250;
const PULSE_POLL_MS = 10;
const PULSE_TIMEOUT_MS = 2200;

/** What the radio's thread tells the main thread unasked. */
export type News = { run: Run } | { level: "info" | "warn"; text: string };

/** All that is done with one radio on its thread. It remembers the settings, to restore them after a reconnection. */
export class Session {
  private readonly tell: (news: News) => void;
  private readonly now: () => number;
  private readonly direction: Direction;
  private readonly gains = new Map<number, Gain>();
  private antennas: readonly string[] = [];
  private settings: DeviceSettings;
  private parts: { device: Device; tuner: Tuner } | undefined;
  private stream: Stream | undefined;
  private sender: Sender | undefined;
  private closed = false;

  constructor(direction: Direction, settings: DeviceSettings, tell: (news: News) => void, now: () => number) {
    this.direction = direction;
    this.settings = settings;
    this.tell = tell;
    this.now = now;
  }

  open(): Tuning {
    const device = new Device(this.settings.device);
    try {
      const tuner = new Tuner(device, this.direction, this.settings);
      tuner.configure(this.settings);
      this.parts = { device, tuner };
      this.setAntennas(this.antennas);
      return this.setGains(this.gains);
    } catch (error) {
      this.parts = undefined;
      device.close();
      throw error;
    }
  }

  setAntennas(names: readonly string[]): void {
    for (const [index, name] of names.entries()) this.radio.tuner.setAntenna(index, name);
    this.antennas = names;
  }

  setGains(gains: ReadonlyMap<number, Gain>): Tuning {
    for (const [index, gain] of gains) {
      this.radio.tuner.setGain(index, gain);
      this.gains.set(index, gain);
    }
    return this.radio.tuner.tuning();
  }

  setFrequency(frequency: number): Tuning {
    this.radio.tuner.setFrequency(frequency);
    this.settings = { ...this.settings, frequency };
    return this.radio.tuner.tuning();
  }

  /** Returns just after a pulse per second. With `zero`, the radio's clock starts from 0 at that pulse. */
  async awaitPulse(zero: boolean): Promise<void> {
    const { device } = this.radio;
    const before = device.time("PPS");
    if (zero) device.call("setHardwareTime", 0, "PPS");
    for (const start = this.now(); !this.closed && device.time("PPS") === before; await sleep(PULSE_POLL_MS)) {
      if (this.now() - start > PULSE_TIMEOUT_MS) throw device.error("gets no pulse per second from its time source.");
    }
  }

  /** Fills the ring until the session is closed, or the radio is lost. */
  async receive(layout: RingLayout, reconnect: boolean): Promise<void> {
    const name = `The radio "${this.settings.device}"`;
    const untimed = `${name} gives no usable timestamps, so only the losses that it reports can be noticed.`;
    const full =
      `${name} gives samples faster than they are used, so some are dropped. ` +
      "Lower the rate, or if the machine is only busy at times, raise --buffer.";
    const reader = new Reader(new Ring(layout), this.radio.tuner.tuning().rate, {
      run: (run) => this.tell({ run }),
      untimed: () => this.tell({ level: "info", text: untimed }),
      full: () => this.tell({ level: "warn", text: full }),
      now: this.now,
    });
    reader.start(this.openStream());
    while (!this.closed) {
      const reason = await this.readUntilLost(reader);
      reader.flush();
      if (this.closed) return;
      const lost = this.radio.device.error(`stopped giving samples (${reason}). Is it unplugged?`);
      this.release();
      if (!reconnect) throw lost;
      this.tell({ level: "warn", text: `${lost.message} Waiting for it to come back.` });
      while (!this.closed && !this.reopen(reader)) await sleep(RETRY_MS);
      if (!this.closed) this.tell({ level: "info", text: `${name} is back.` });
    }
  }

  /** Returns how many times the radio has run dry since the call before, as does `finish`. */
  send(buffers: readonly Float32Array[]): number {
    const { device, tuner } = this.radio;
    try {
      this.sender ??= new Sender(device, this.openStream(), tuner.tuning().rate, this.settings.timeout);
      return this.sender.send(buffers);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  async finish(): Promise<number> {
    return (await this.sender?.finish()) ?? 0;
  }

  close(): void {
    this.closed = true;
    this.release();
  }

  private get radio(): { device: Device; tuner: Tuner } {
    if (!this.parts) throw new KedgeError(`The radio "${this.settings.device}" is not connected.`);
    return this.parts;
  }

  private openStream(): Stream {
    this.stream = new Stream(this.radio.device, this.direction, this.radio.tuner.channels, this.settings.streamArgs);
    return this.stream;
  }

  /** Between two reads the thread takes its messages. */
  private async readUntilLost(reader: Reader): Promise<string> {
    try {
      while (this.stream) {
        const began = this.now();
        const heard = reader.read(this.stream);
        if (began - reader.lastHeard > 1000 * this.settings.timeout) break;
        // A failing driver may return at once, over and over.
        await (heard ? nextTurn() : sleep(1));
      }
      return reader.trouble;
    } catch (error) {
      return messageOf(error).replace(/^The radio ".*?" /, "it ");
    }
  }

  private reopen(reader: Reader): boolean {
    try {
      this.open();
      reader.start(this.openStream());
      return true;
    } catch {
      this.release();
      return false;
    }
  }

  private release(): void {
    this.stream?.close();
    this.parts?.device.close();
    this.stream = undefined;
    this.sender = undefined;
    this.parts = undefined;
  }
}
