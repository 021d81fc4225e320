import { expect, test } from "vitest";
import { memorySource } from "../../blocks/index.js";
import { decodeSamples, emulateChannel } from "../../flowgraphs/index.js";
import { ComplexMatrix, Link, makeBurst } from "../../src/index.js";
import { fromRoot, SHARED_PILOT_LINK } from "../support/paths.js";
import { runSource } from "../support/running.js";

const link = Link.load(SHARED_PILOT_LINK);
const textOf = (codewords, name) =>
  Buffer.concat(codewords.filter(({ user, ok }) => ok && user === name).map(({ payload }) => payload)).toString();
const burst = () => makeBurst(link, { c: Buffer.from("x") });

test.each(["shared-pilot", "ofdm"])("two users' bytes come through an emulated array on the %s link", async (name) => {
  const link = Link.load(fromRoot(`flowgraphs/links/${name}.yaml`));
  const { codewords, payloadBytes } = link.user("a");
  const long = "abc".repeat(1000).slice(0, codewords * payloadBytes);
  const sent = makeBurst(link, { b: Buffer.from("short"), a: Buffer.from(long) });
  const heard = await emulateChannel(sent, { rate: "7.68M", antennas: 8, snr: 15 });
  const decoded = await decodeSamples(heard, link, link.description.rate ? {} : { rate: "7.68M" });
  expect(textOf(decoded, "a")).toBe(long);
  expect(textOf(decoded, "b")).toBe("short".padEnd(long.length, "\0"));
});

test("a script may refill one matrix for piece after piece", async () => {
  const sent = burst();
  const piece = ComplexMatrix.zeros(1, 128);
  async function* pieces() {
    for (let first = 0; first < sent.columns; first += 128) {
      piece.real().set(sent.slice(first, 128).real());
      piece.imaginary().set(sent.slice(first, 128).imaginary());
      yield piece;
    }
  }
  const { output, counters } = await runSource(memorySource({ samples: pieces(), rate: 1e6 }));
  expect(output.flatMap(({ samples }) => [...samples.toInterleaved()])).toEqual([...sent.toInterleaved()]);
  expect(output.map(({ start }) => start)).toEqual([0, 128, 256, 384, 512, 640, 768]);
  expect(counters).toEqual({ samples: 896 });
});

test("a burst is found at its place in a long matrix", async () => {
  const values = new Float32Array(200_000);
  values.set(burst().toInterleaved(), 2 * 70_001);
  const log = { info() {}, warn() {}, error() {} };
  const decoded = await decodeSamples(ComplexMatrix.fromInterleaved(values), link, { rate: 1e6 }, { log });
  expect(decoded.filter(({ ok }) => ok)).toMatchObject(Array(2).fill({ user: "c", sample: 70_129 }));
});

test("interleaved values go instant by instant, and row by row within each", () => {
  const matrix = ComplexMatrix.fromInterleaved([1, 2, 3, 4, 5, 6, 7, 8], 2);
  expect([matrix.real(0), matrix.imaginary(1)].map((row) => [...row])).toEqual([
    [1, 5],
    [4, 8],
  ]);
});

test.each([
  [() => makeBurst(link, { a: new Uint8Array(27) }), /"a" carries 26 bytes, and the payload has 27/],
  [() => makeBurst(link, { a: "text" }), /must be a Uint8Array/],
  [() => makeBurst(link, { d: new Uint8Array(1) }), /no user "d"/],
  [() => makeBurst(link, {}), /at least one user/],
  [() => ComplexMatrix.from([[1, 2]], [[1]]), /all of one length/],
  [() => ComplexMatrix.fromInterleaved([1, 2, 3, 4, 5, 6], 2), /6 values are not a whole number/],
  [() => decodeSamples(burst(), link), /rate: This is missing/],
  [() => decodeSamples(new Float32Array(8), link, { rate: 1e6 }), /must be a ComplexMatrix/],
  [() => decodeSamples([[1, 2]], link, { rate: 1e6 }), /must be a ComplexMatrix/],
  [() => decodeSamples([burst(), ComplexMatrix.zeros(2, 8)], link, { rate: 1e6 }), /1 rows, and a later one 2/],
  [() => decodeSamples(burst(), link, { rate: 1e6, detecter: "mf" }), /Did you mean "detector"/],
  [() => emulateChannel(burst(), { rate: 1e6, dropInterval: 100 }), /need a graph/],
  [() => emulateChannel([], { rate: 1e6 }), /no samples/],
])("mistake %# is named", async (call, message) => {
  await expect((async () => call())()).rejects.toThrow(message);
});
