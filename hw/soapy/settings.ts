import { z } from "zod";
import { parseQuantity, quantity } from "../../src/config/quantity.js";
import { setting } from "../../src/config/settings.js";

/** A list, which may also be given as its one item, or as text with commas. */
function listOf<Item extends z.ZodType>(item: Item) {
  const split = (value: unknown) => (typeof value === "string" ? value.split(",").map((part) => part.trim()) : value);
  const list = z.preprocess((value) => [split(value)].flat(), z.array(item).min(1));
  return list as unknown as z.ZodType<z.output<Item>[], string | number | readonly (string | number)[]>;
}

const gain = z.preprocess(
  (value) => (typeof value === "string" ? parseQuantity(value.toLowerCase().replace(/\s*db$/, "")) : value),
  z.union([z.number(), z.literal("agc")], { error: "A gain is a number of dB, or agc." }),
);
const pairs = z.string().regex(/^[^=,]+=[^,]*(,[^=,]+=[^,]*)*$/, { error: "Write this as key=value,key=value." });

export const deviceArguments = z.string().trim().min(1);
export const frequencySetting = quantity(z.number().min(0));

/** What receiving and transmitting have in common. */
export const tuningSettings = {
  channelList: setting(
    listOf(z.preprocess(parseQuantity, z.int().min(0))).optional(),
    "Which of a radio's channels to use, in order and counted from 0, such as 1,0",
  ),
  gain: setting(listOf(gain).optional(), "The gain or agc: one for all channels, or one for each", "dB"),
  antenna: setting(listOf(z.string()).optional(), "The antenna port: one for all channels, or one for each"),
  bandwidth: setting(quantity(z.number().gt(0)).optional(), "The analogue filter's width", "Hz"),
  clockSource: setting(z.string().optional(), "Where the reference clock comes from, such as external"),
  timeSource: setting(z.string().optional(), "Where the pulse per second comes from, such as external"),
  driverSettings: setting(pairs.optional(), "The driver's own settings, such as biastee=true"),
  streamArgs: setting(pairs.optional(), "The driver's stream arguments, such as WIRE=sc8"),
  timeout: setting(z.number().gt(0).default(3), "A radio that moves no sample for this long is lost", "seconds"),
};

export const radioSettings = z.strictObject({
  device: setting(
    z.preprocess((value) => (value === undefined ? value : [value].flat()), z.array(deviceArguments).min(1).max(64)),
    "SoapySDR's arguments for the radio, such as driver=rtlsdr,serial=1. Several radios make one array",
  ) as z.ZodType<string[], string | readonly string[]>,
  rate: setting(quantity(z.number().gt(0)), "The sample rate to ask for", "samples per second"),
  frequency: setting(frequencySetting.optional(), "The centre frequency", "Hz"),
  channels: setting(z.int().min(1).optional(), "How many of each radio's channels to use. Unset, all"),
  ...tuningSettings,
  buffer: setting(
    z.number().gt(0).max(60).default(1),
    "How much may wait to be processed before it is lost",
    "seconds",
  ),
  reconnect: setting(z.boolean().default(false), "Wait for a radio that is lost to come back"),
  align: setting(
    z.enum(["timestamps", "signal"]).optional(),
    "How several radios are lined up. Unset, by timestamps if there is a time source, and otherwise by the signal",
  ),
  maxDelay: setting(z.number().gt(0).max(0.5).default(0.05), "How far alignment by the signal searches", "seconds"),
});

export type RadioSettings = z.output<typeof radioSettings>;
export type Gain = z.output<typeof gain>;

/** One device's share of the settings. */
export type DeviceSettings = Omit<RadioSettings, "device" | "buffer" | "reconnect" | "align" | "maxDelay"> & {
  readonly device: string;
};
