import type { SoftBits } from "../detect/soft-bits.js";
import { toDecibels } from "../dsp/decibels.js";
import type { DecoderSettings, Decoding } from "../fec/code.js";
import type { Coding } from "../link/coding.js";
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
}

/** One detector's try at one codeword. */
export interface Attempt {
  readonly detector: string;
  readonly decoding: Decoding;
  /** Of the detector's output at unit gain. */
  readonly variance: number;
}

export function attempt(
  coding: Coding,
  codeword: number,
  { llrs, variance }: SoftBits,
  detector: string,
  settings: DecoderSettings,
): Attempt {
  return { detector, decoding: coding.code.decode(coding.unscramble(llrs, codeword), settings), variance };
}

/** A message is accepted when the decoder ended on a codeword, its CRC holds and its padding is zero. */
export function succeeded(coding: Coding, { decoding }: Attempt): boolean {
  return decoding.valid && coding.verifies(decoding.message);
}

export function verdict(reception: Reception, codeword: number, tried: Attempt | undefined): Codeword {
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
    sinr: -toDecibels(tried.variance),
    carrierOffset,
    iterations: tried.decoding.iterations,
  };
}
