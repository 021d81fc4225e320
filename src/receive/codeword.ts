import type { SoftBits } from "../detect/soft-bits.js";
import { toDecibels } from "../dsp/decibels.js";
import type { DecoderSettings, Decoding } from "../fec/code.js";
import type { Coding } from "../link/coding.js";
import { CrcBudget } from "./crc-budget.js";
import type { Miss, Reception } from "./reception.js";

/** The receiver's verdict on one codeword of one listed user. */
export interface Codeword {
  readonly user: string;
  /** Where the burst's first pilot symbol peaks, in samples of the source. */
  readonly sample: number;
  /** Its place in the burst, from 0. */
  readonly codeword: number;
  /** The CRC holds. */
  readonly ok: boolean;
  /** Only when `ok`. */
  readonly payload?: Uint8Array;
  /** When it was tried and failed: the decoder's best guess at the payload. Good for counting bit errors only. */
  readonly guess?: Uint8Array;
  /** Why it was not tried. */
  readonly miss?: Miss;
  readonly detector?: string;
  /** At the detector's output, in decibels. */
  readonly sinr?: number;
  /** In hertz. */
  readonly carrierOffset?: number;
  /** The decoder's. */
  readonly iterations?: number;
  /** When asked for: the detector's outputs for it at unit gain, as real and imaginary parts in turn. */
  readonly constellation?: Float32Array;
  /** From a live source: the seconds from its burst's last sample to this verdict. */
  readonly latency?: number;
}

/** One detector's try at one codeword. */
export interface Attempt {
  readonly detector: string;
  readonly decoding: Decoding;
  /** The whole burst's, of which it decoded one codeword. */
  readonly soft: SoftBits;
}

/** Decodes one codeword. A list decoder has the CRC's whole budget. */
export function attempt(
  coding: Coding,
  codeword: number,
  soft: SoftBits,
  detector: string,
  settings: DecoderSettings,
): Attempt {
  const llrs = coding.unscramble(soft.llrs, codeword);
  const decoding = coding.code.alwaysValid
    ? new CrcBudget(coding).decode(llrs, settings).decoding
    : coding.code.decode(llrs, settings);
  return { detector, decoding, soft };
}

/** A message is accepted when the decoder ended on a codeword, its CRC holds and its padding is zero. */
export function succeeded(coding: Coding, { decoding }: Attempt): boolean {
  return decoding.valid && coding.verifies(decoding.message);
}

function constellationOf({ codewords }: Coding, codeword: number, { symbols }: SoftBits): Float32Array {
  const [first, end] = [codeword, codeword + 1].map((index) => Math.floor((index * symbols.columns) / codewords));
  const points = new Float32Array(2 * (end - first));
  for (let i = 0; i < points.length; i++) points[i] = symbols.parts.get(i & 1, first + (i >> 1));
  return points;
}

export function verdict(
  reception: Reception,
  codeword: number,
  tried: Attempt | undefined,
  constellation: boolean,
): Codeword {
  const { user, sample, miss, carrierOffset } = reception;
  if (!tried) return { user: user.name, sample, codeword, ok: false, miss };
  const ok = succeeded(user.coding, tried);
  const bytes = tried.decoding.message.slice(0, user.coding.payloadBytes);
  return {
    user: user.name,
    sample,
    codeword,
    ok,
    payload: ok ? bytes : undefined,
    guess: ok ? undefined : bytes,
    detector: tried.detector,
    sinr: -toDecibels(tried.soft.variance),
    carrierOffset,
    iterations: tried.decoding.iterations,
    constellation: constellation ? constellationOf(user.coding, codeword, tried.soft) : undefined,
  };
}
