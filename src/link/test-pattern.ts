// The default payloads. Each is a function of the user's signature and a counter that it also carries, so a receiver
// can tell what was sent without being told.
import { GOLDEN_STEP, scramble } from "../dsp/random.js";
import { binomialTail } from "../dsp/statistics.js";
import { bitDistance, countOnes } from "../fec/bits.js";

const COUNTER_BYTES = 4;
/** How far past the expected counter a damaged payload is looked for, in case bursts were missed. */
const SEARCH_WINDOW = 256;
/** A damaged payload is taken for a pattern only if random bits come as near to it less often than this. */
const COINCIDENCE = 1e-7;

/** Bytes 0–3 are the counter, least significant first, XOR a mask. Each later four are a hash of the counter. */
export function testPattern(signature: number, counter: number, length: number): Uint8Array {
  const mask = scramble(signature + GOLDEN_STEP);
  const bytes = new Uint8Array(length);
  let word = counter ^ mask;
  for (let i = 0; i < length; i++) {
    if (i > 0 && i % 4 === 0) word = scramble(scramble(counter ^ mask) + Math.imul(i / 4, GOLDEN_STEP));
    bytes[i] = word >>> (8 * (i % 4));
  }
  return bytes;
}

/** Counts the bit errors in one user's payloads, in the order of arrival, once they prove to be the test pattern. */
export class TestPatternChecker {
  private readonly signature: number;
  private readonly length: number;
  /** The most bit errors that still identify a pattern. */
  private readonly tolerance: number;
  private expected = 0;
  private locked = false;

  constructor(signature: number, length: number) {
    this.signature = signature;
    this.length = length;
    let tolerance = 0;
    while (binomialTail(tolerance + 1, 8 * (length - COUNTER_BYTES), 0.5) < COINCIDENCE) tolerance++;
    this.tolerance = tolerance;
  }

  /** The bit errors in a payload, or `undefined` while the test pattern is not known to be on the air. */
  check(payload: Uint8Array, crcHolds: boolean): number | undefined {
    const counter = crcHolds ? this.identifyIntact(payload) : this.identifyDamaged(payload);
    if (counter !== undefined) this.expected = counter;
    this.locked = counter !== undefined || (this.locked && !crcHolds);
    const errors = this.locked ? this.distance(payload, this.expected) : undefined;
    this.expected++;
    return errors;
  }

  private identifyIntact(payload: Uint8Array): number | undefined {
    // A payload that is all counter proves nothing unless it is the next one.
    const counter = this.length > COUNTER_BYTES ? this.counterIn(payload) : this.expected;
    return this.distance(payload, counter) === 0 ? counter : undefined;
  }

  private identifyDamaged(payload: Uint8Array): number | undefined {
    if (this.length <= COUNTER_BYTES) return undefined;
    for (let step = 0; step <= SEARCH_WINDOW; step++) {
      const counter = step < SEARCH_WINDOW ? this.expected + step : this.counterIn(payload);
      const pattern = testPattern(this.signature, counter, this.length);
      // Neighbouring counters differ in few bits, so only the hashed part tells them apart.
      let errors = 0;
      for (let i = COUNTER_BYTES; i < this.length; i++) errors += countOnes(pattern[i] ^ payload[i]);
      if (errors <= this.tolerance) return counter;
    }
    return undefined;
  }

  private counterIn(payload: Uint8Array): number {
    const mask = testPattern(this.signature, 0, COUNTER_BYTES);
    return mask.reduce((counter, byte, i) => counter + (byte ^ payload[i]) * 256 ** i, 0);
  }

  private distance(payload: Uint8Array, counter: number): number {
    return bitDistance(payload, testPattern(this.signature, counter, this.length));
  }
}
