import { KedgeError } from "../../src/config/errors.js";
import { SettingError } from "../../src/config/settings.js";
import { counted } from "../../src/config/table.js";
import type { Direction } from "./library.js";
import type { DeviceSettings, Gain } from "./settings.js";
import { RadioThread } from "./thread.js";
import type { Tuning } from "./tuner.js";
import { withUnit } from "./units.js";

/** Radios that differ in rate by more than this share drift apart within seconds. */
const RATE_TOLERANCE = 1e-9;

/** One or more open radios, controlled as one. Their channels are numbered through, in the order of the radios. */
export class RadioGroup {
  protected readonly threads: readonly RadioThread[];
  protected tunings: readonly Tuning[] = [];
  protected closed = false;

  protected constructor(direction: Direction, devices: readonly string[], settings: Omit<DeviceSettings, "device">) {
    const { channels, channelList } = settings;
    if (new Set(devices).size < devices.length)
      throw new SettingError(["device"], "The same radio is named twice. Tell them apart, as with serial=.");
    if (channelList && new Set(channelList).size < channelList.length)
      throw new SettingError(["channelList"], "A channel is named twice.");
    if (channelList && channels !== undefined && channels !== channelList.length)
      throw new SettingError(["channelList"], `This must name ${counted(channels, "channel")}.`);
    this.threads = devices.map((device) => new RadioThread(direction, { ...settings, device }));
  }

  /** What the radios are really set to. */
  get tuning(): Tuning {
    const hardware = this.tunings.map(({ hardware }) => hardware).join(", ");
    return { ...this.tunings[0], hardware, gains: this.tunings.flatMap(({ gains }) => gains) };
  }

  /** Sets the gain in dB, or AGC, of one channel or of all. The radio may be running. */
  async setGain(gain: Gain, channel?: number): Promise<Tuning> {
    const { gains } = this.tuning;
    if (channel !== undefined && !(channel in gains))
      throw new KedgeError(`There is no channel ${channel}. They go from 0 to ${gains.length - 1}.`);
    return this.setGains(gains.map((_, index) => (index === (channel ?? index) ? gain : undefined)));
  }

  /** Tunes every channel, in Hz. The radio may be running. */
  async setFrequency(frequency: number): Promise<Tuning> {
    this.tunings = await Promise.all(this.threads.map((thread) => thread.call("setFrequency", frequency)));
    return this.tuning;
  }

  /** Resolves when the radios have been released. It may be called again. */
  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.threads.map((thread) => thread.close()));
  }

  /** "B210 (b200): 2 channels at 915 MHz and 1 MS/s" */
  toString(): string {
    const { hardware, gains, frequency, rate } = this.tuning;
    return `${hardware}: ${counted(gains.length, "channel")} at ${withUnit(frequency, "Hz")} and ${withUnit(rate, "S/s")}`;
  }

  /** Opens and sets up the radios, one after another, as some drivers need. If any fails, all are released. */
  protected async connect({ antenna, gain }: Pick<DeviceSettings, "antenna" | "gain">): Promise<this> {
    try {
      for (const thread of this.threads) this.tunings = [...this.tunings, await thread.call("open")];
      const rates = this.tunings.map(({ rate }) => rate);
      if (rates.some((rate) => Math.abs(rate / rates[0] - 1) > RATE_TOLERANCE))
        throw new KedgeError(`An array needs one rate, and these radios give ${rates.join(", ")} samples per second.`);
      const antennas = antenna && this.shares(this.forEachChannel("antenna", antenna));
      if (antennas) await Promise.all(this.threads.map((thread, index) => thread.call("setAntennas", antennas[index])));
      if (gain) await this.setGains(this.forEachChannel("gain", gain));
      return this;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  private async setGains(gains: readonly (Gain | undefined)[]): Promise<Tuning> {
    const changes = this.shares(gains).map(
      (share) => new Map(share.flatMap((gain, index) => (gain === undefined ? [] : [[index, gain] as const]))),
    );
    this.tunings = await Promise.all(this.threads.map((thread, index) => thread.call("setGains", changes[index])));
    return this.tuning;
  }

  private forEachChannel<Value>(name: string, values: readonly Value[]): readonly Value[] {
    const { gains } = this.tuning;
    if (values.length === 1) return gains.map(() => values[0]);
    if (values.length === gains.length) return values;
    throw new SettingError([name], `Give one value, or one for each channel (${gains.length}), not ${values.length}.`);
  }

  /** Splits a value for each channel among the radios. */
  private shares<Value>(values: readonly Value[]): Value[][] {
    const rest = [...values];
    return this.tunings.map(({ gains }) => rest.splice(0, gains.length));
  }
}
