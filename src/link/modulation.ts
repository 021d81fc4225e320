import { ComplexMatrix } from "../kernels/matrix.js";
import type { Grid } from "../kernels/symbols.js";

export interface Modulation extends Grid {
  readonly name: string;
  readonly bitsPerSymbol: number;
}

function square(name: string, bitsPerAxis: number): Modulation {
  const points = 4 ** bitsPerAxis;
  return { name, bitsPerAxis, bitsPerSymbol: 2 * bitsPerAxis, unit: Math.sqrt(3 / (2 * (points - 1))) };
}

/** The constellations of 3GPP TS 38.211 §5.1, at unit power. */
export const MODULATIONS = {
  qpsk: square("qpsk", 1),
  qam16: square("qam16", 2),
  qam64: square("qam64", 3),
};

/**
 * Maps signed bits, 1 − 2b, to a row of symbols. Even bits set the real part and odd bits the imaginary part.
 * The map is linear in each bit, so the expected values of independent bits give the expected symbols.
 */
export function mapSigns(signs: ArrayLike<number>, { bitsPerAxis, bitsPerSymbol, unit }: Modulation): ComplexMatrix {
  const symbols = ComplexMatrix.blank(1, signs.length / bitsPerSymbol);
  for (let t = 0; t < symbols.columns; t++) {
    let re = 0;
    let im = 0;
    for (let bit = bitsPerAxis - 1, size = 1; bit >= 0; bit--, size *= 2) {
      re = signs[t * bitsPerSymbol + 2 * bit] * (size - re);
      im = signs[t * bitsPerSymbol + 2 * bit + 1] * (size - im);
    }
    symbols.set(0, t, unit * re, unit * im);
  }
  return symbols;
}

export function mapBits(bits: Uint8Array, modulation: Modulation): ComplexMatrix {
  const signs = new Int8Array(bits.length);
  for (let i = 0; i < bits.length; i++) signs[i] = 1 - 2 * bits[i];
  return mapSigns(signs, modulation);
}
