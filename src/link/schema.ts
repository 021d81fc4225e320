// The link file, version 1. docs/air-interface.md says what each field means.
import { z } from "zod";
import { quantity } from "../config/quantity.js";
import { fileVersion } from "../config/settings.js";
import { codeSchema } from "../fec/families.js";

export const MOST_USERS = 64;

const sequenceNumber = z
  .int()
  .min(0)
  .max(2 ** 30 - 1);
const file = z.strictObject({ file: z.string().min(1) });

/** QPSK, 16QAM and qam-16 are all understood. */
function modulationName(value: unknown): unknown {
  if (typeof value !== "string") return value;
  const name = value.toLowerCase().replace(/[-_ ]/g, "");
  return name.replace(/^(\d+)qam$/, "qam$1").replace(/^qam4$/, "qpsk");
}

const singleCarrier = z.strictObject({
  kind: z.literal("single-carrier"),
  samplesPerSymbol: z.int().min(1).max(256),
  rolloff: z.number().gt(0).max(1).default(0.35),
  maxCarrierOffset: quantity(z.number().min(0)).default(0),
});

const ofdm = z.strictObject({
  kind: z.literal("ofdm"),
  fftSize: z.literal([64, 128, 256, 512, 1024, 2048]),
  cyclicPrefix: z.int().min(4),
  subcarriers: z.int().min(24),
  tileWidth: z.int().min(4).default(20),
  pilotSpacing: z.int().min(1).default(6),
  maxCarrierOffset: singleCarrier.shape.maxCarrierOffset,
});

const frame = z.strictObject({
  pilotSymbols: z.int().min(8).max(16_384),
  codewords: z.int().min(1).max(4096),
  modulation: z.preprocess(modulationName, z.enum(["qpsk", "qam16", "qam64"])),
  code: codeSchema,
  crc: z.literal([16, 24]),
});

const user = z.strictObject({
  name: z.preprocess((name) => (typeof name === "number" ? String(name) : name), z.string().min(1).max(200)),
  pilot: z.union([sequenceNumber, file], { error: "This must be a pilot number, or { file: NAME }." }),
  signature: sequenceNumber,
  streams: z.int().min(1).max(64).default(1),
  cover: z.union([z.literal("none"), file], { error: "This must be none, or { file: NAME }." }).optional(),
  code: codeSchema.optional(),
});

export const linkSchema = z.strictObject({
  version: fileVersion,
  rate: quantity(z.number().gt(0)).optional(),
  waveform: z.discriminatedUnion("kind", [singleCarrier, ofdm]),
  frame,
  users: z.array(user).min(1).max(MOST_USERS),
});

/** What a link file says. */
export type LinkDescription = z.output<typeof linkSchema>;
export type OfdmDescription = z.output<typeof ofdm>;
export type UserDescription = LinkDescription["users"][number];
