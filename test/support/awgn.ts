import { fromDecibels } from "../../src/dsp/decibels.js";
import { unpackBits } from "../../src/fec/bits.js";
import { Matrix } from "../../src/kernels/matrix.js";

/** A random message, and its codeword's LLRs after BPSK in white noise at this Eb/N0. */
export function noisyCodeword(code, ebN0, random) {
  const message = unpackBits(random.bytes(Math.ceil(code.dimension / 8)), code.dimension);
  const variance = code.length / (2 * code.dimension * fromDecibels(ebN0));
  const codeword = code.encode(message);
  const llrs = Matrix.zeros(1, code.length);
  const [values, deviation] = [llrs.values(), Math.sqrt(variance)];
  for (let i = 0; i < values.length; i++)
    values[i] = (2 * (1 - 2 * codeword[i] + deviation * random.gaussian())) / variance;
  return { message, llrs };
}

/** Decodes frames until there are enough errors or enough frames. */
export function frameErrors(code, settings, ebN0, random, { errors: enough = Infinity, frames: most = Infinity }) {
  let [errors, frames, iterations] = [0, 0, 0];
  for (; errors < enough && frames < most; frames++) {
    const { message, llrs } = noisyCodeword(code, ebN0, random);
    const decoding = code.decode(llrs, settings);
    errors += Number(Buffer.compare(unpackBits(decoding.message, code.dimension), message) !== 0);
    iterations += decoding.iterations;
  }
  return { errors, frames, rate: errors / frames, iterations: iterations / frames };
}
