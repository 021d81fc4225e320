import { expect, test } from "vitest";
import { transmitter } from "../../../blocks/index.js";
import { rootRaisedCosine } from "../../../src/dsp/pulse.js";
import { Coding, signatureOf } from "../../../src/link/coding.js";
import { crc } from "../../../src/link/crc.js";
import { gold } from "../../../src/link/gold.js";
import { MODULATIONS, mapBits } from "../../../src/link/modulation.js";
import { testPattern } from "../../../src/link/test-pattern.js";
import { burstSymbols } from "../../../src/link/transmitter.js";
import { makeLink } from "../../support/links.js";
import { largestDifference } from "../../support/numbers.js";
import { oracleCode, readOracle } from "../../support/oracles.js";
import { levelsOf } from "../../support/plain/signals.js";
import { collect, joined } from "../../support/streams.js";

const vectors = readOracle("air-interface");
const patternOf = ({ signature, coding }) =>
  Array.from({ length: coding.codewords }, (_, index) => testPattern(signature, index, coding.payloadBytes));

test("the Gold sequence and the pilot match the vectors", () => {
  expect(gold(568, 64).join("")).toBe(vectors.gold568);
  const pilot = mapBits(Uint8Array.from(vectors.pilot1Bits, Number), MODULATIONS.qpsk);
  expect(largestDifference(makeLink().pilots[0], pilot)).toBe(0);
});

test("the CRCs give their check values", () => {
  expect([16, 24].map((bits) => crc(bits, Buffer.from("123456789")))).toEqual([0x29b1, 0x21cf02]);
});

test.each(vectors.codewords)("the vector for $code matches bit for bit", (vector) => {
  const code = oracleCode(vector.code);
  const coding = new Coding(code, vector.crc, MODULATIONS.qpsk, signatureOf(vector.signature, code.length, 1));
  const payload = Buffer.from(vector.payload, "hex");
  expect(code.messagePositions).toEqual(vector.messagePositions);
  expect(coding.encode(payload).join("")).toBe(vector.codeword);
  expect(coding.signature.order).toEqual(vector.order);
  expect(coding.signature.cover.join("")).toBe(vector.cover);
  expect(coding.sentBits([payload]).join("")).toBe(vector.sent);
});

test.each([
  ["qpsk", 2],
  ["qam16", 10],
  ["qam64", 42],
])("%s follows the formula of TS 38.211", (name, power) => {
  const levels = levelsOf(MODULATIONS[name].bitsPerAxis);
  for (const re of levels) {
    for (const im of levels) {
      const bits = Uint8Array.from(re.bits.flatMap((bit, index) => [bit, im.bits[index]]));
      const expected = [re.level, im.level].map((level) => level / Math.sqrt(power));
      expect(largestDifference(mapBits(bits, MODULATIONS[name]), expected)).toBeLessThan(1e-6);
    }
  }
});

test("a stream sends its own pilot, and then every streams-th symbol", () => {
  const link = makeLink({ users: [{ streams: 4 }] });
  const [user] = link.users;
  const [burst, data] = [burstSymbols(link, user, patternOf(user)), user.coding.symbols(patternOf(user))];
  expect([burst.rows, burst.columns]).toEqual([4, 64 + 64]);
  expect(largestDifference(burst.band(2).slice(0, 64), makeLink({ pilots: [3] }).pilots[0])).toBe(0);
  expect([...burst.real(1).subarray(64)]).toEqual([...data.real().filter((_, index) => index % 4 === 1)]);
});

test.each([1, 2, 5])(
  "at %i samples per symbol, the samples are the sum of the symbols' pulses",
  async (samplesPerSymbol) => {
    const link = makeLink({ waveform: { samplesPerSymbol } });
    const symbols = burstSymbols(link, link.users[0], patternOf(link.users[0]));
    const samples = joined(await collect(transmitter({ link, bursts: 1, gap: 20 })));
    const pulse = (time) => {
      if (samplesPerSymbol === 1) return Number(time === 0);
      return Math.abs(time) < 8 + 1e-9 ? rootRaisedCosine(time, 0.35) / Math.sqrt(samplesPerSymbol) : 0;
    };
    const shape = (values) =>
      Array.from({ length: (20 + 320 + 20) * samplesPerSymbol }, (_, n) =>
        values.reduce((sum, value, k) => sum + value * pulse(n / samplesPerSymbol - 20 - k), 0),
      );
    expect(largestDifference(samples, [shape(symbols.real()), shape(symbols.imaginary())])).toBeLessThan(1e-5);
  },
);

test("a message whose padding isn't zero is refused", () => {
  const { coding } = makeLink({ frame: { code: { kind: "polar", n: 128, k: 61 } } }).users[0];
  const payload = Buffer.from("abcd");
  const message = Buffer.concat([payload, Buffer.from(crc(24, payload).toString(16).padStart(6, "0"), "hex")], 8);
  expect(coding.verifies(message)).toBe(true);
  expect(coding.verifies(message.with(7, 0x80))).toBe(false);
  expect(coding.verifies(message.with(0, 0))).toBe(false);
});
