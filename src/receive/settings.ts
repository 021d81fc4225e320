// The receiver's settings, stage by stage. Blocks, graph files and command-line flags are all made from these.

import { z } from "zod";
import { setting } from "../config/settings.js";
import { PLAIN_NAMES } from "../detect/by-name.js";
import { mimoSettings } from "../detect/mimo/settings.js";
import { detectorSettings } from "../detect/settings.js";
import { DECODERS, TRELLIS_DECODERS } from "../fec/code.js";
import { RECEIVERS, type ReceiverName } from "./receivers.js";

export const conditionSettings = {
  removeDc: setting(z.boolean().default(true), "Take out each antenna's DC offset"),
  balanceIq: setting(z.boolean().default(false), "Correct each antenna's IQ imbalance, blindly"),
};

export const syncSettings = {
  falseAlarmRate: setting(
    z.number().gt(0).max(0.01).optional(),
    "The chance that noise passes for a pilot, at each delay and carrier offset tried. " +
      "Unset, it is 1e-8, or more for pilots under 32 symbols or 64 subcarriers",
  ),
  searchWithin: setting(
    z.boolean().default(false),
    "Also look for bursts that start within another, for users who are not synchronised. It is slower",
  ),
};

export const trackSettings = {
  phaseWander: setting(
    z.number().min(0).max(0.1).default(1e-4),
    "The phase noise that tracking allows for",
    "rad² per symbol",
  ),
};

export const covarianceSettings = {
  covariance: setting(
    z.enum(["burst", "sliding", "exponential"]).default("burst"),
    "Which snapshots the covariance comes from: each burst's own, or a window that runs on across bursts",
  ),
  covarianceWindow: setting(
    z.int().min(1).max(1e6).default(1024),
    "The sliding window's length, or the exponential window's time constant",
    "symbols",
  ),
};

export const detectorNames = PLAIN_NAMES;

export const decoderSettings = {
  decoder: setting(z.enum(DECODERS).default("min-sum"), "The LDPC decoder"),
  decoderIterations: setting(z.int().min(1).default(50), "The most decoder iterations for a codeword"),
  listSize: setting(
    z.int().min(1).max(256).default(8),
    "The words that the polar, Reed-Muller and dense decoders keep. 1 is plain successive cancellation",
  ),
  trellisDecoder: setting(z.enum(TRELLIS_DECODERS).default("viterbi"), "The decoder of convolutional codes"),
};

const stageSettings = {
  ...trackSettings,
  ...covarianceSettings,
  ...detectorSettings,
  ...mimoSettings,
  ...decoderSettings,
};

/** All that `--detector` takes: the receivers that try more than once, and the plain detectors. */
export const receiverNames = [...(Object.keys(RECEIVERS) as ReceiverName[]), ...detectorNames];

/** Everything between frame sync and the CRC. */
export const burstSettings = {
  detector: setting(z.enum(receiverNames).default("auto"), "The detector"),
  ...stageSettings,
  constellation: setting(
    z.boolean().default(false),
    "Attach the detector's outputs to each codeword, for an event log or a script",
  ),
};

export type StageSettings = z.output<z.ZodObject<typeof stageSettings>>;
export type BurstSettings = z.output<z.ZodObject<typeof burstSettings>>;
