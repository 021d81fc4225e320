import { suggest } from "../../src/config/errors.js";
import type { Device, Range } from "./device.js";
import { DIRECTIONS, type Direction } from "./library.js";
import type { DeviceSettings, Gain } from "./settings.js";
import { formatRanges, withUnit } from "./units.js";

/** What a radio is really set to, which may differ from what was asked for. */
export interface Tuning {
  readonly hardware: string;
  readonly rate: number;
  readonly frequency: number;
  /** One for each channel in use. */
  readonly gains: readonly Gain[];
}

/** Sets up the channels in use. Drivers tend to ignore or clamp what they can't do, so it is checked first. */
export class Tuner {
  readonly channels: readonly number[];
  private readonly device: Device;
  private readonly direction: number;

  constructor(device: Device, direction: Direction, { channels, channelList }: DeviceSettings) {
    this.device = device;
    this.direction = DIRECTIONS[direction];
    const count = device.call("getNumChannels", this.direction);
    if (count === 0) throw device.error(`can't ${direction}.`);
    this.channels = channelList ?? Array.from({ length: Math.min(channels ?? count, count) }, (_, index) => index);
    const needed = Math.max(channels ?? 0, 1 + Math.max(...this.channels));
    const why = direction === "transmit" && !channelList ? ": one for each stream of each user who sends" : "";
    if (needed > count)
      throw device.error(`can ${direction} on ${count} of the ${needed} channels that this needs${why}.`);
  }

  /** The clock goes first, since the rates depend on it, and the rate before the filter, which it may reset. */
  configure({ clockSource, timeSource, driverSettings, rate, bandwidth, frequency }: DeviceSettings): void {
    const { device, direction } = this;
    if (clockSource !== undefined)
      device.call("setClockSource", this.choose("clock source", clockSource, device.names("listClockSources")));
    if (timeSource !== undefined)
      device.call("setTimeSource", this.choose("time source", timeSource, device.names("listTimeSources")));
    for (const pair of driverSettings?.split(",") ?? []) {
      const [key, ...value] = pair.split("=");
      device.call("writeSetting", key.trim(), value.join("=").trim());
    }
    for (const channel of this.channels) {
      device.call("setSampleRate", direction, channel, rate);
      if (bandwidth !== undefined) device.call("setBandwidth", direction, channel, bandwidth);
    }
    if (frequency !== undefined) this.setFrequency(frequency);
  }

  setFrequency(frequency: number): void {
    for (const channel of this.channels) {
      this.checkRange("frequency", frequency, this.device.ranges("getFrequencyRange", this.direction, channel), "Hz");
      this.device.call("setFrequency", this.direction, channel, frequency, null);
    }
  }

  /** @param index Among the channels in use. */
  setAntenna(index: number, name: string): void {
    const place = [this.direction, this.channels[index]];
    this.device.call("setAntenna", ...place, this.choose("antenna", name, this.device.names("listAntennas", ...place)));
  }

  setGain(index: number, gain: Gain): void {
    const { device } = this;
    const place = [this.direction, this.channels[index]];
    if (gain !== "agc") this.checkRange("gain", gain, [device.call<Range>("getGainRange", ...place)], "dB");
    if (device.call("hasGainMode", ...place)) device.call("setGainMode", ...place, gain === "agc");
    else if (gain === "agc") throw device.error("has no AGC here. Give a gain in dB.");
    if (gain !== "agc") device.call("setGain", ...place, gain);
  }

  tuning(): Tuning {
    const { device, direction, channels } = this;
    const rate = device.call("getSampleRate", direction, channels[0]);
    if (!(rate > 0)) throw device.error("doesn't tell its sample rate.");
    return {
      hardware: `${device.text("getHardwareKey")} (${device.text("getDriverKey")})`,
      rate,
      frequency: device.call("getFrequency", direction, channels[0]),
      gains: channels.map((channel) =>
        device.call("getGainMode", direction, channel) ? "agc" : device.call("getGain", direction, channel),
      ),
    };
  }

  private choose(what: string, name: string, choices: readonly string[]): string {
    const choice = choices.find((candidate) => candidate.toLowerCase() === name.toLowerCase());
    if (choice === undefined) throw this.device.error(`has no ${what} "${name}". ${suggest(name, choices)}`);
    return choice;
  }

  private checkRange(what: string, value: number, ranges: readonly Range[], unit: string): void {
    if (ranges.length === 0 || ranges.some(({ minimum, maximum }) => minimum <= value && value <= maximum)) return;
    throw this.device.error(`takes a ${what} of ${formatRanges(ranges, unit)}, not ${withUnit(value, unit)}.`);
  }
}
