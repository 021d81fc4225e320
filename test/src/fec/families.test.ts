import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseSettings } from "../../../src/config/settings.js";
import { Random } from "../../../src/dsp/random.js";
import { unpackBits } from "../../../src/fec/bits.js";
import { codeSchema } from "../../../src/fec/families.js";
import { usualCoefficients } from "../../../src/fec/quadratic-interleaver.js";
import { Matrix } from "../../../src/kernels/matrix.js";
import { frameErrors, noisyCodeword } from "../../support/awgn.js";
import { bchRows, codeFrom, FAMILIES } from "../../support/codes.js";
import { referenceData } from "../../support/files.js";
import { largestDifference } from "../../support/numbers.js";

const SETTINGS = { decoder: "min-sum", decoderIterations: 50, listSize: 8 };
const bits = (text) => Uint8Array.from(text, Number);
const wrongSigns = (llrs, codeword) => codeword.filter((bit, i) => bit !== Number(llrs.get(0, i) < 0)).length;

describe.each(Object.entries(FAMILIES))("%s", (_, code) => {
  test("decodes through noise, and its beliefs are the codeword", () => {
    const random = new Random(1);
    for (let frame = 0; frame < 20; frame++) {
      const { message, llrs } = noisyCodeword(code, 6, random);
      const decoding = code.decode(llrs, SETTINGS);
      expect([decoding.valid, unpackBits(decoding.message, code.dimension)]).toEqual([true, message]);
      expect(wrongSigns(decoding.beliefs, code.encode(message))).toBe(0);
    }
  });

  test("its posterior has fewer wrong signs than the channel, and is finite for any input", () => {
    const random = new Random(2);
    let [before, after] = [0, 0];
    for (let frame = 0; frame < 30; frame++) {
      const { message, llrs } = noisyCodeword(code, 5, random);
      before += wrongSigns(llrs, code.encode(message));
      after += wrongSigns(code.posterior(llrs, SETTINGS), code.encode(message));
    }
    expect(after).toBeLessThan(0.7 * before);
    for (const size of [0, 20]) {
      const llrs = Matrix.from([Array.from({ length: code.length }, () => size * Math.sign(random.gaussian()))]);
      expect(code.posterior(llrs, SETTINGS).values().every(Number.isFinite)).toBe(true);
    }
  });
});

/** Every codeword of a small code, with its log-likelihood, likeliest first. */
function ranked(code, llrs) {
  const words = Array.from({ length: 2 ** code.dimension }, (_, value) => {
    const message = Uint8Array.from({ length: code.dimension }, (_, bit) => (value >> bit) & 1);
    const codeword = code.encode(message);
    return { message, codeword, score: -codeword.reduce((sum, bit, i) => sum + bit * llrs.get(0, i), 0) };
  });
  return words.sort((a, b) => b.score - a.score);
}

test.each([
  ["Viterbi", codeFrom({ kind: "convolutional", k: 7, generators: [23, 35] })],
  ["a full list", codeFrom({ kind: "reed-muller", order: 1, m: 5 })],
  ["ordered statistics", codeFrom({ kind: "dense", file: "h" }, bchRows(5, 6))],
])("%s finds the likeliest codeword", (_, code) => {
  const random = new Random(3);
  for (let frame = 0; frame < 40; frame++) {
    const { llrs } = noisyCodeword(code, 0, random);
    const { message } = code.decode(llrs, { listSize: 64 });
    expect(unpackBits(message, code.dimension)).toEqual(ranked(code, llrs)[0].message);
  }
});

test("BCJR gives the exact posterior of each coded bit and each message bit", () => {
  const code = codeFrom({ kind: "convolutional", k: 7, generators: [13, 15, 17] });
  const random = new Random(4);
  for (let frame = 0; frame < 20; frame++) {
    const { llrs } = noisyCodeword(code, -3, random);
    const words = ranked(code, llrs);
    const chance = (part, i, bit) =>
      words.reduce((sum, word) => sum + (word[part][i] === bit) * Math.exp(word.score), 0);
    const exact = (part) => Array.from(words[0][part], (_, i) => Math.log(chance(part, i, 0) / chance(part, i, 1)));
    expect(largestDifference(code.posterior(llrs), exact("codeword"))).toBeLessThan(1e-4);
    const { message } = code.decode(llrs, { trellisDecoder: "bcjr" });
    expect([...unpackBits(message, 7)]).toEqual(exact("message").map((llr) => Number(llr < 0)));
  }
});

test("a list offers its words likeliest first, until one is accepted", () => {
  const { polar } = FAMILIES;
  const random = new Random(5);
  const lost = { plain: 0, list: 0, aided: 0 };
  for (let frame = 0; frame < 300; frame++) {
    const { message, llrs } = noisyCodeword(polar, 1.5, random);
    const isRight = (decoding) => Buffer.compare(unpackBits(decoding.message), message) === 0;
    lost.plain += !isRight(polar.decode(llrs, { listSize: 1 }));
    lost.list += !isRight(polar.decode(llrs, SETTINGS));
    lost.aided += !isRight(polar.decode(llrs, SETTINGS, isRight));
    if (frame < 10)
      expect(polar.decode(llrs, SETTINGS, () => false).message).toEqual(polar.decode(llrs, SETTINGS).message);
  }
  expect(lost.list).toBeLessThan(0.8 * lost.plain);
  expect(lost.aided).toBeLessThan(0.5 * lost.list);
});

test("the encoders give the textbook words", () => {
  expect(codeFrom({ kind: "convolutional", k: 4, generators: [7, 5] }).encode(bits("1011"))).toEqual(
    bits("111000010111"),
  );
  expect(codeFrom({ kind: "convolutional", k: 1 }).encode(bits("1"))).toEqual(bits("11011111001011"));
  // The impulse response of LTE's constituent encoder, (1 + D + D³)/(1 + D² + D³), and its tail.
  const impulse = codeFrom({ kind: "turbo", k: 8 }).encode(bits("10000000"));
  const [parity, tail] = ["11110010", "011011"];
  expect(impulse).toEqual(bits(`10000000${(parity + tail).repeat(2)}`));
  expect([usualCoefficients(128), usualCoefficients(512)]).toEqual([
    [15, 32],
    [31, 64],
  ]);
  expect([FAMILIES["reed-muller"].dimension, FAMILIES.dense.dimension]).toEqual([29, 24]);
});

test.each([
  ["ranked", "0;0\r\n1;1\r\n2;2\r\n3;4\r\n4;8\r\n5;3\r\n6;5\r\n7;6\r\n8;7\r\n"],
  ["on one line", "# least reliable first\n0, 1, 2, 4, 3, 5, 6, 7"],
])("a reliability file may be %s", (_, text) => {
  expect(codeFrom({ kind: "polar", n: 8, k: 4, reliabilities: "q" }, text).messagePositions).toEqual([3, 5, 6, 7]);
});

test.each([
  [{ kind: "polar", n: 8, k: 4, reliabilities: "q" }, "0 1 2 3 4 5 6", /q is not a reliability order .* lacks 7/],
  [{ kind: "polar", n: 8, k: 4, reliabilities: "q" }, "0 1 2 3 4 5 6 7 7", /an index twice/],
  [{ kind: "reed-muller", order: 5, m: 4 }, "", /more than m/],
  [{ kind: "dense", file: "h" }, "1010\n110", /line 2 has 3 entries, and the first 4/],
  [{ kind: "dense", file: "h" }, "1".repeat(1025), /at most 1024 bits/],
  [{ kind: "convolutional", k: 64, generators: [91, 121] }, "", /generators\[0\]: .*octal/],
  [{ kind: "convolutional", k: 64, generators: [1, 1] }, "", /no memory/],
  [{ kind: "convolutional", k: 32_000 }, "", /64012 bits, and the limit/],
  [{ kind: "turbo", k: 64, n: 300 }, "", /n must be from 76 to 204/],
  [{ kind: "turbo", k: 64, interleaver: [2, 4] }, "", /no permutation/],
  [{ kind: "turbo", k: 64, feedback: 7 }, "", /as many bits as the generator/],
])("%j is refused", (description, text, message) => {
  expect(() => codeFrom(parseSettings(codeSchema, description), text)).toThrow(message);
});

function expectAgreement(code, settings, ebN0, errors, published) {
  const measured = frameErrors(code, settings, ebN0, new Random(1), { errors });
  const deviation = Math.sqrt((1 - published.rate) * (1 / errors + 1 / published.errors));
  expect(Math.abs(Math.log(measured.rate / published.rate))).toBeLessThan(2.5 * deviation);
}

/** The numbers in the first row after `title` that has this Eb/N0 in this column. */
function publishedRow(context, name, title, column, ebN0) {
  const text = readFileSync(referenceData(context, `public/curves/${name}`), "utf8");
  const rows = text.slice(text.indexOf(title)).split("\n");
  return rows.map((row) => row.split(/\|+/).map(Number.parseFloat)).find((row) => row[column] === ebN0);
}

test.for([
  [1.5, 300],
  [2, 200],
  [2.5, 60],
])("SC on 5G's polar (1024,512) agrees with AFF3CT at %s dB", ([ebN0, errors], context) => {
  const sequence = readFileSync(referenceData(context, "public/codes/polar_5G.csv"), "utf8");
  const code = codeFrom({ kind: "polar", n: 1024, k: 512, reliabilities: "q" }, sequence);
  const [, , frames, , lost] = publishedRow(context, "Polar_N1024_K512_SC_5G_intra_p32.txt", "", 1, ebN0);
  expectAgreement(code, { listSize: 1 }, ebN0, errors, { rate: lost / frames, errors: lost });
});

test("a list of 8 on RM(3,7) agrees with Sionna at 2 dB", (context) => {
  const [, , rate, , , errors] = publishedRow(context, "n128_k64.txt", "Reed Muller", 0, 2);
  expectAgreement(codeFrom({ kind: "reed-muller", order: 3, m: 7 }), SETTINGS, 2, 100, { rate, errors });
});

test("the turbo code, with its tails, is no worse than Sionna's without them at 2 dB", (context) => {
  const [, , rate] = publishedRow(context, "n128_k64.txt", "Turbo Code", 0, 2);
  const measured = frameErrors(codeFrom({ kind: "turbo", k: 64, n: 140 }), SETTINGS, 2, new Random(1), { frames: 600 });
  expect(measured.rate).toBeLessThan(rate);
});
