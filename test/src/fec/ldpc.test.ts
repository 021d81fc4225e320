import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Random } from "../../../src/dsp/random.js";
import { parseAlist } from "../../../src/fec/alist.js";
import { unpackBits } from "../../../src/fec/bits.js";
import { DECODERS } from "../../../src/fec/code.js";
import { LdpcCode } from "../../../src/fec/ldpc.js";
import { progressiveEdgeGrowth } from "../../../src/fec/progressive-edge-growth.js";
import { frameErrors, noisyCodeword } from "../../support/awgn.js";
import { referenceData } from "../../support/files.js";

const settings = (decoder, decoderIterations = 50) => ({ decoder, decoderIterations });
const grown = progressiveEdgeGrowth(200, 100, 3, 1);

/** Irregular, with a repeated check, a sum of two checks, an empty check and a bit in no check. */
const [first, second] = grown.checks;
const sum = [...first, ...second].filter((bit) => first.includes(bit) !== second.includes(bit));
const awkward = new LdpcCode({ length: 201, checks: [...grown.checks, first, sum, []] });

test("progressive edge growth is the same for a seed for good, even, and has no 4-cycle", () => {
  expect(createHash("sha256").update(JSON.stringify(grown)).digest("hex").slice(0, 16)).toMatchInlineSnapshot(
    `"56f255c053bef4e4"`,
  );
  expect(progressiveEdgeGrowth(200, 100, 3, 2)).not.toEqual(grown);
  expect(grown.checks.every((check) => Math.abs(check.length - 6) <= 1)).toBe(true);
  const pairs = grown.checks.flatMap((check) => check.flatMap((a, i) => check.slice(0, i).map((b) => `${a} ${b}`)));
  expect(new Set(pairs).size).toBe(pairs.length);
});

test("a rank-deficient, irregular matrix has K from its rank, and its codewords satisfy every check", () => {
  expect(awkward.dimension).toBe(101);
  const random = new Random(1);
  for (let trial = 0; trial < 20; trial++) {
    const message = unpackBits(random.bytes(13), 101);
    const codeword = awkward.encode(message);
    expect(awkward.messagePositions.map((position) => codeword[position])).toEqual([...message]);
    expect(awkward.matrix.checks.filter((check) => check.reduce((odd, bit) => odd ^ codeword[bit], 0))).toEqual([]);
  }
});

test.each(DECODERS)("%s corrects that code, stops early, and says when it fails", (decoder) => {
  const { rate, iterations } = frameErrors(awkward, settings(decoder), 4.5, new Random(2), { frames: 300 });
  // The bit in no check is wrong 4.6% of the time whatever the decoder does. Uncoded, every frame would be.
  expect(rate).toBeLessThan(0.09);
  expect(iterations).toBeLessThan(5);
  expect(awkward.decode(noisyCodeword(awkward, 30, new Random(3)).llrs, settings(decoder)).iterations).toBe(0);
  const hopeless = awkward.decode(noisyCodeword(awkward, -5, new Random(3)).llrs, settings(decoder, 7));
  expect(hopeless).toMatchObject({ valid: false, iterations: 7 });
});

test("layering saves iterations, and min-sum is nearly as good as sum-product", () => {
  const code = new LdpcCode(grown);
  const [minSum, layered, flooding] = DECODERS.map((name) =>
    frameErrors(code, settings(name), 2.5, new Random(4), { frames: 1500 }),
  );
  expect(layered.iterations).toBeLessThan(0.8 * flooding.iterations);
  expect(minSum.errors).toBeLessThan(1.3 * flooding.errors);
});

const COLUMNS = "1 2\n1 0\n2 0\n1 2\n";
const ROWS = "1 2 4\n1 3 4\n";
test.each([
  ["padded", `4 2\n2 3\n2 1 1 2\n3 3\n${COLUMNS}${ROWS}`],
  [
    "unpadded, with comments, tabs and CRLF",
    `# a code\r\n4\t2\r\n2 3\r\n2 1 1 2\r\n3 3\r\n1 2\r\n1\r\n2\r\n1 2 % last\r\n${ROWS}`,
  ],
  ["without weights", `4 2\n2 3\n${COLUMNS}${ROWS}`],
  ["without rows", `4 2\n2 3\n2 1 1 2\n3 3\n${COLUMNS}`],
  ["with the rows first", `2 4\n3 2\n3 3\n2 1 1 2\n${ROWS}${COLUMNS}`],
])("an alist file reads right when it is %s", (_, text) => {
  expect(parseAlist(text)).toEqual({
    length: 4,
    checks: [
      [0, 1, 3],
      [0, 2, 3],
    ],
  });
});

test.each([
  ["", /starts with a line that gives/],
  [`4 2\n2 3\n${COLUMNS}1 2 4\n`, /don't match the 4 columns and 2 rows/],
  [`4 2\n2 3\n${COLUMNS}1 2 4\n1 2 4\n`, /row 2 disagrees/],
  ["4 2\n2 3\n1 9\n1\n2\n1 2\n", /list 1 names 9, outside 1 to 2/],
  ["12 6 256\n2 4\n", /GF\(256\)/],
  ["999999999 5\n1 1\n", /the limit is 32768/],
])("the alist file %j is refused", (text, message) => {
  expect(() => parseAlist(text)).toThrow(message);
});

test.for([
  ["10GBPS-ETHERNET_1723_2048.alist", 2048, 1723],
  ["96.3.963.txt", 96, 50],
  ["Alist_N155_M93.txt", 155, 64],
  ["CCSDS_64_128.alist", 128, 64],
  ["WIFI_540_648.alist", 648, 540],
  ["n_1800_k_0902_gap_28.alist", 1800, 902],
])("%s has its published size, and decodes", ([name, length, dimension], context) => {
  const code = new LdpcCode(parseAlist(readFileSync(referenceData(context, `public/codes/${name}`), "utf8")));
  expect([code.length, code.dimension]).toEqual([length, dimension]);
  expect(frameErrors(code, settings("min-sum"), 6, new Random(6), { frames: 20 }).errors).toBe(0);
});
