import { KedgeError } from "../config/errors.js";
import { energy } from "../kernels/complex-algebra.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import { unpack } from "../kernels/samples.js";
import { gold } from "./gold.js";
import { MODULATIONS, mapBits } from "./modulation.js";

/** Pilot sequences start here, clear of every signature's. */
const PILOT_SEEDS = 2 ** 30;
const BYTES_PER_SYMBOL = 8;

/** One row of symbols for each stream. */
export function numberedPilot(number: number, streams: number, symbols: number): ComplexMatrix {
  const pilot = ComplexMatrix.lasting(streams, symbols);
  for (let stream = 0; stream < streams; stream++) {
    pilot.band(stream).copyFrom(mapBits(gold(PILOT_SEEDS + number + stream, 2 * symbols), MODULATIONS.qpsk));
  }
  return pilot;
}

/** From a file of `cf32_le` symbols, one stream after another. */
export function storedPilot(name: string, bytes: Uint8Array, streams: number, symbols: number): ComplexMatrix {
  const streamBytes = symbols * BYTES_PER_SYMBOL;
  if (bytes.length !== streams * streamBytes) {
    const needed = `${streams * symbols} cf32_le symbols take ${streams * streamBytes}`;
    throw new KedgeError(`${name} has ${bytes.length} bytes, but ${needed}. Check frame.pilotSymbols.`);
  }
  const pilot = ComplexMatrix.lasting(streams, symbols);
  for (let stream = 0; stream < streams; stream++) {
    const stored = bytes.subarray(stream * streamBytes, (stream + 1) * streamBytes);
    const total = energy(unpack(stored, { bits: 32, unsigned: false }, pilot.band(stream)));
    if (!(total > 0 && total < Infinity))
      throw new KedgeError(`${name} holds only zeros, or values that aren't finite.`);
  }
  return pilot;
}
