// The default payloads. Each is a function of the user's signature and a counter that it also carries, so a receiver
// can tell what was sent without being told.
import { GOLDEN_STEP, scramble } from "../dsp/random.js";
import { binomialTail } from "../dsp/statistics.js";
import { countOnes } from "../fec/bits.js";

const COUNTER_BYTES = 4;
/** How far past the expected counter a damaged payload is looked for, in case bursts were missed. */
const SEARCH_WINDOW = 256;
/** A damaged payload is taken for a pattern only if random bits come as near to it less often than this. */
const COINCIDENCE = 1e-7;

/** A pattern's bytes in fours, least significant first: the counter XOR a mask, and then hashes of that. */
function wordOf(signature: number, counter: number, index: number): number {
  const first = counter ^ scramble(signature + GOLDEN_STEP);
  return index === 0 ? first : scramble(scramble(first) + Math.imul(index, GOLDEN_STEP));
}

export function testPattern(signature: number, counter: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = wordOf(signature, counter, i >> 2) >>> (8 * (i & 3));
  return bytes;
}

/** Four bytes as a word, with zeros past their end. */
function wordIn(bytes: Uint8Array, index: number): number {
  let word = 0;
  for (let i = Math.min(4 * index + 3, bytes.length - 1); i >= 4 * index; i--) word = (word << 8) | bytes[i];
  return word;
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
    const errors = !this.locked ? undefined : crcHolds ? 0 : this.distance(payload, this.expected);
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
      // Neighbouring counters differ in few bits, so only the hashed part tells them apart.
      if (this.distance(payload, counter, 1) <= this.tolerance) return counter;
    }
    return undefined;
  }

  private counterIn(payload: Uint8Array): number {
    return (wordIn(payload, 0) ^ wordOf(this.signature, 0, 0)) >>> 0;
  }

  /** The bits in which a payload differs from a pattern, from one of its words on. */
  private distance(payload: Uint8Array, counter: number, firstWord = 0): number {
    let errors = 0;
    for (let index = firstWord; 4 * index < this.length; index++) {
      const bitsPastEnd = 8 * Math.max(0, 4 * index + 4 - this.length);
      errors += countOnes((wordIn(payload, index) ^ wordOf(this.signature, counter, index)) << bitsPastEnd);
    }
    return errors;
  }
}
