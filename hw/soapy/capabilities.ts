import { messageOf } from "../../src/config/errors.js";
import { Device, enumerate, type Range } from "./device.js";
import { DIRECTIONS, type Direction } from "./library.js";

export interface ChannelCapabilities {
  readonly antennas: string[];
  readonly frequency: Range[];
  readonly rate: Range[];
  readonly bandwidth: Range[];
  readonly gain: Range;
  readonly agc: boolean;
}

interface Capabilities extends Record<Direction, ChannelCapabilities[]> {
  readonly hardware: string;
  readonly clockSources: string[];
  readonly timeSources: string[];
  readonly hardwareTime: boolean;
}

/** A radio that can't be opened, as when another program has it, has an `error` in place of its capabilities. */
export type FoundRadio = { readonly device: string; readonly label: string } & (Capabilities | { error: string });

function channelsOf(device: Device, direction: number): ChannelCapabilities[] {
  const bounds = ({ minimum, maximum }: Range) => ({ minimum, maximum });
  return Array.from({ length: device.call("getNumChannels", direction) }, (_, channel) => ({
    antennas: device.names("listAntennas", direction, channel),
    frequency: device.ranges("getFrequencyRange", direction, channel).map(bounds),
    rate: device.ranges("getSampleRateRange", direction, channel).map(bounds),
    bandwidth: device.ranges("getBandwidthRange", direction, channel).map(bounds),
    gain: bounds(device.call<Range>("getGainRange", direction, channel)),
    agc: device.call<boolean>("hasGainMode", direction, channel),
  }));
}

function capabilitiesOf(args: string): Capabilities | { error: string } {
  let device: Device | undefined;
  try {
    device = new Device(args);
    return {
      hardware: device.text("getHardwareKey"),
      clockSources: device.names("listClockSources"),
      timeSources: device.names("listTimeSources"),
      hardwareTime: device.call<boolean>("hasHardwareTime", ""),
      receive: channelsOf(device, DIRECTIONS.receive),
      transmit: channelsOf(device, DIRECTIONS.transmit),
    };
  } catch (error) {
    return { error: messageOf(error) };
  } finally {
    device?.close();
  }
}

/** Opens each radio that matches, to ask what it can do. With no driver named, network drivers search the network. */
export function findRadios(args: string): FoundRadio[] {
  return enumerate(args).map(({ label, ...keys }) => {
    const device = Object.entries(keys)
      .filter(([, value]) => value !== "" && !value.includes(","))
      .map(([key, value]) => `${key}=${value}`)
      .join(",");
    return { device, label: label ?? keys.driver, ...capabilitiesOf(device) };
  });
}
