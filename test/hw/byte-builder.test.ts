import fc from "fast-check";
import { expect, test } from "vitest";
import { ByteBuilder } from "../../hw/byte-builder.js";

const textOf = (builder) => Buffer.from(builder.take()).toString();

test("a number is spelled as JSON spells it", () => {
  const values = fc.oneof(fc.double(), fc.double({ min: -2000, max: 2000 }), fc.maxSafeInteger(), fc.integer());
  const matches = (value, parts) =>
    void expect(textOf(new ByteBuilder().number(value, parts))).toBe(JSON.stringify(Math.round(parts * value) / parts));
  const examples = [0, -0.04, 0.1, 10, 100.04, 1e-6, 999_999_999_999_999].flatMap((value) => [
    [value, 1],
    [value, 1e6],
  ]);
  fc.assert(fc.property(values, fc.constantFrom(1, 10, 1e6), matches), { seed: 1, numRuns: 3000, examples });
});

test("pieces follow one another as it grows, and what was taken is left alone", () => {
  const builder = new ByteBuilder();
  const taken = builder
    .ascii("a")
    .hex(Uint8Array.of(0, 0x9f, 255))
    .append(Buffer.from("é".repeat(99)))
    .take();
  expect(textOf(builder.ascii("next"))).toBe("next");
  expect(Buffer.from(taken).toString()).toBe(`a009fff${"é".repeat(99)}`);
});
