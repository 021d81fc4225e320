import { describe, expect, test, vi } from "vitest";
import { Random } from "../../../src/dsp/random.js";
import { unpackBits } from "../../../src/fec/bits.js";
import { Matrix } from "../../../src/kernels/matrix.js";
import { attempt, succeeded } from "../../../src/receive/codeword.js";
import { Ledger } from "../../../src/receive/steps/ledger.js";
import { makeLink } from "../../support/links.js";

const SETTINGS = { decoder: "min-sum", decoderIterations: 50, listSize: 64 };

describe.each([
  [16, 4],
  [24, 32],
])("CRC-%i is shown no more than %i wrong messages", (crc, most) => {
  // A polar decoder ends on a codeword whatever it is given, so each word of each list could meet the CRC.
  const frame = { crc, codewords: 1, code: { kind: "polar", n: 128, k: 64 } };
  const random = new Random(1);
  const softOf = (bits) => ({ llrs: Matrix.from([Array.from(bits, (bit) => (1 - 2 * bit) * (8 + random.uniform()))]) });
  function setUp() {
    const [user] = makeLink({ frame, users: [{ cover: "none" }] }).users;
    const { coding } = user;
    const right = softOf(coding.sentBits([new Uint8Array(coding.payloadBytes)]));
    function wrong() {
      const codeword = coding.code.encode(unpackBits(random.bytes(8)));
      return softOf(coding.signature.order.map((bit) => codeword[bit]));
    }
    const verifies = vi.spyOn(coding, "verifies");
    const shown = () => new Set(verifies.mock.calls.map(([message]) => message.join())).size;
    return { user, right, wrong, shown };
  }

  test("by a plain detector's list", () => {
    const { user, wrong, shown } = setUp();
    expect(succeeded(user.coding, attempt(user.coding, 0, wrong(), "", SETTINGS))).toBe(false);
    expect(shown()).toBe(most);
  });

  test("by a receiver's many tries, after which the codeword is given up", () => {
    const { user, right, wrong, shown } = setUp();
    const ledger = new Ledger(user);
    for (let tries = 0; tries < 40; tries++) {
      ledger.try(wrong(), undefined, "", SETTINGS);
      succeeded(user.coding, ledger.attempts[0]);
    }
    expect([shown(), ledger.try(right, undefined, "", SETTINGS)]).toEqual([most, 0]);
  });

  test("and three wrong tries leave room for a fourth, as do any number on another user's signal", () => {
    const { user, right, wrong } = setUp();
    const ledger = new Ledger(user);
    for (let tries = 0; tries < 3; tries++) ledger.try(wrong(), undefined, "", SETTINGS);
    for (let tries = 0; tries < 40; tries++) ledger.try(softOf(unpackBits(random.bytes(16))), undefined, "", SETTINGS);
    expect(ledger.try(right, undefined, "", SETTINGS)).toBe(1);
  });
});
