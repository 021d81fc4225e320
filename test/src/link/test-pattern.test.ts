import { expect, test } from "vitest";
import { Random } from "../../../src/dsp/random.js";
import { TestPatternChecker, testPattern } from "../../../src/link/test-pattern.js";

const hex = (bytes) => Buffer.from(bytes).toString("hex");

function damage(payload, count, random) {
  const places = new Set();
  while (places.size < count) places.add(random.below(8 * payload.length));
  for (const place of places) payload[place >> 3] ^= 1 << (place & 7);
  return payload;
}

test("the pattern is fixed, and differs from codeword to codeword and from user to user", () => {
  expect(hex(testPattern(568, 1, 13))).toMatchInlineSnapshot(`"583e9156f77189146b9bae5b11"`);
  const all = [1, 2].flatMap((signature) => Array.from({ length: 5000 }, (_, n) => hex(testPattern(signature, n, 13))));
  expect(new Set(all).size).toBe(10_000);
});

test("bit errors are counted exactly in codewords that fail, also after missed ones and from the very first", () => {
  const random = new Random(1);
  const checker = new TestPatternChecker(568, 13);
  for (let counter = 5; counter < 3000; counter += random.below(10) === 0 ? 40 : 1) {
    const errors = 1 + random.below(12);
    expect(checker.check(damage(testPattern(568, counter, 13), errors, random), false)).toBe(errors);
  }
});

test("a recording may start anywhere, and a ruined payload is compared with the next one due", () => {
  const checker = new TestPatternChecker(568, 13);
  expect(checker.check(testPattern(568, 4e9, 13), true)).toBe(0);
  expect(checker.check(damage(testPattern(568, 4e9 + 1, 13), 50, new Random(2)), false)).toBe(50);
});

test("other payloads are not counted", () => {
  const random = new Random(3);
  const checker = new TestPatternChecker(568, 13);
  expect(checker.check(testPattern(568, 0, 13), true)).toBe(0);
  for (let trial = 0; trial < 200; trial++) expect(checker.check(random.bytes(13), trial % 2 === 0)).toBeUndefined();
});
