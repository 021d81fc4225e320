import type { User } from "../../src/link/link.js";
import { TestPatternChecker } from "../../src/link/test-pattern.js";

/** Of the payloads that pass their CRC, one in this many is looked at. */
const STRIDE = 16;
/** A payload no longer than the pattern's counter is known only by its place in the run, so none can be left out. */
const COUNTER_BYTES = 4;

/**
 * Counts bit errors against the test pattern, cheaply. An intact payload has none, and only tells whether the pattern
 * is still on the air and how far it has got. That is asked now and then, and before each damaged payload.
 */
export class PatternWatch {
  onAir = false;
  private readonly checker: TestPatternChecker;
  private readonly stride: number;
  private skipped: Uint8Array | undefined;
  private untilNext = 0;

  constructor({ signature, coding }: User) {
    this.checker = new TestPatternChecker(signature, coding.payloadBytes);
    this.stride = coding.payloadBytes > COUNTER_BYTES ? STRIDE : 1;
  }

  /** The bit errors in a payload, or `undefined` while the test pattern is not known to be on the air. */
  check(payload: Uint8Array, crcHolds: boolean): number | undefined {
    if (crcHolds && --this.untilNext > 0) {
      this.skipped = payload;
      return this.onAir ? 0 : undefined;
    }
    if (!crcHolds && this.skipped) this.checker.check(this.skipped, true);
    const errors = this.checker.check(payload, crcHolds);
    this.onAir = errors !== undefined;
    this.skipped = undefined;
    this.untilNext = crcHolds ? this.stride : 0;
    return errors;
  }
}
