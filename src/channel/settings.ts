import { z } from "zod";
import { quantity } from "../config/quantity.js";
import { setting } from "../config/settings.js";

export const MOST_ANTENNAS = 256;

const user = z.strictObject({
  power: setting(z.number().min(0).default(1), "Mean power gain to each antenna"),
  streams: setting(z.int().min(1).default(1), "How many of the input's channels are this user's"),
  carrierOffset: setting(quantity(z.number()).default(0), "Carrier offset", "Hz"),
  delay: setting(z.number().min(0).max(1e5).default(0), "Delay, whole or not", "samples"),
  clockError: setting(z.number().min(-1000).max(1000).default(0), "How much faster its sample clock runs", "ppm"),
  phaseNoise: setting(quantity(z.number().min(0)).default(0), "Its oscillator's 3 dB linewidth", "Hz"),
  angle: setting(z.number().min(-90).max(90).optional(), "Its line of sight from broadside. Unset, it is drawn", "°"),
});

export const channelSettings = {
  antennas: setting(z.int().min(1).max(MOST_ANTENNAS).default(1), "Receive antennas"),
  snr: setting(
    z.number().optional(),
    "Symbol SNR on each antenna for a user of power 1, after the matched filter. Unset, there is no noise",
    "dB",
  ),
  seed: setting(z.int().min(0).default(0), "The same seed gives the same channel and noise"),
  users: setting(z.array(user).optional(), "In the order of the input's channels. Unset, each channel is a plain user"),
  fading: setting(
    z.enum(["rayleigh", "rician", "none"]).default("rayleigh"),
    "With none, there is only a line of sight",
  ),
  ricianFactor: setting(z.number().default(6), "The line of sight's power over the scattered power", "dB"),
  doppler: setting(
    quantity(z.number().min(0)).default(0),
    "The largest Doppler shift. At 0, a user's channel is drawn anew whenever it starts after a silence",
    "Hz",
  ),
  delaySpread: setting(
    z.number().min(0).max(1e-2).optional(),
    "The RMS delay spread of the scattered power, which falls exponentially over taps a sample apart. Unset, fading is flat",
    "seconds",
  ),
  correlation: setting(z.number().min(0).lt(1).default(0), "Between neighbouring antennas' fading"),
  dcOffset: setting(z.number().min(0).default(0), "Its size on each antenna, at a random phase", "sample units"),
  iqGain: setting(z.number().default(0), "Q's gain over I's", "dB"),
  iqPhase: setting(z.number().min(-45).max(45).default(0), "Q's error from quadrature", "°"),
  bits: setting(z.int().min(1).max(24).optional(), "The converter's resolution. Unset, it neither rounds nor clips"),
  fullScale: setting(z.number().gt(0).default(4), "Where the converter clips", "sample units"),
  dropInterval: setting(z.number().min(1).optional(), "The mean distance between overflows. Unset, none", "samples"),
  dropLength: setting(z.int().min(1).default(256), "What each overflow loses", "samples"),
};

export type ChannelSettings = z.output<z.ZodObject<typeof channelSettings>>;
export type PathSettings = z.output<typeof user>;

export const PLAIN_USER: PathSettings = user.parse({});
