// One point of a sweep, as plain data: who sends, through what channel, and to which receiver.

import { z } from "zod";
import { channelSettings } from "../channel/settings.js";
import { quantity } from "../config/quantity.js";
import { cooperationSettings } from "../cooperate/settings.js";
import { fromDecibels } from "../dsp/decibels.js";
import { MOST_USERS } from "../link/schema.js";
import { burstSettings, conditionSettings, receiverNames, syncSettings } from "../receive/settings.js";

/** Curves that are told the truth: the MMSE receiver that knows every channel, and the analytic bound. */
const REFERENCES = ["limit", "bound"] as const;

const { detector: _detector, constellation: _constellation, ...stageSettings } = burstSettings;
const { users: paths, seed, dropInterval: _interval, dropLength: _length, ...mediumSettings } = channelSettings;

export const pathSchema = paths.unwrap().element;

export const receiverSchema = z.strictObject({
  detector: z.enum([...receiverNames, ...REFERENCES]),
  ...stageSettings,
  ...conditionSettings,
  ...syncSettings,
  /** γ as a multiple of the true noise variance, which is how the papers give it. */
  noiseLoading: z.number().gt(0).optional(),
  /** Which of the setup's stations cooperate, counting from 1. Unset, all of them. */
  stations: z.array(z.int().min(1)).min(1).optional(),
  cooperation: cooperationSettings.cooperation.unwrap().optional(),
  consensusRounds: cooperationSettings.consensusRounds.unwrap().optional(),
  consensusWeight: cooperationSettings.consensusWeight,
});

/** Beside these fields, a user has those of a link file's user and of an emulator's, which check them. */
const user = z.looseObject({
  count: z.int().min(1).max(MOST_USERS).default(1),
  listed: z.boolean().optional(),
  measured: z.boolean().optional(),
});

/** The detectors are told the channel, which is drawn this often, with an error of this many times the noise's variance. */
const knownChannel = z.strictObject({
  redraw: z.enum(["frame", "symbol"]).default("frame"),
  error: z.number().min(0).default(0),
});

export const setupSchema = z.strictObject({
  seed,
  level: z.enum(["symbols", "samples"]).default("symbols"),
  rate: quantity(z.number().gt(0)).default(1e6),
  waveform: z.looseObject({}).default({}),
  frame: z.looseObject({}),
  users: z.array(user).min(1).max(MOST_USERS),
  /** Each has the channel's antennas, and a power gain from each entry of `users`. */
  stations: z
    .array(z.strictObject({ powers: z.array(z.number().min(0)) }))
    .min(1)
    .max(64)
    .optional(),
  channel: z.strictObject({ ...mediumSettings, snr: z.number().min(-100).max(100) }),
  knownChannel: knownChannel.optional(),
});

export type Setup = z.output<typeof setupSchema>;
export type ReceiverSetup = z.output<typeof receiverSchema>;

export function isReference(detector: string): detector is (typeof REFERENCES)[number] {
  return REFERENCES.some((name) => name === detector);
}

/** The receiver with its γ in the samples' units, however that was given. */
export function withAbsoluteLoading(receiver: ReceiverSetup, { channel }: Setup): ReceiverSetup {
  const { noiseLoading } = receiver;
  return noiseLoading ? { ...receiver, diagonalLoading: noiseLoading * fromDecibels(-channel.snr) } : receiver;
}
