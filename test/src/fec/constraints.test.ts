import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Random } from "../../../src/dsp/random.js";
import { reduceRows, rowOf } from "../../../src/fec/bit-rows.js";
import { countOnes, unpackBits } from "../../../src/fec/bits.js";
import { PolarCode } from "../../../src/fec/polar.js";
import { bchRows, codeFrom, FAMILIES } from "../../support/codes.js";

/** A check with one open variable forces it, in the polytope as over GF(2). So it holds for relaxed hidden ones too. */
function checksHold({ checks, hiddenChecks = [] }, word) {
  const values = [...word];
  const sumOf = (check) => check.reduce((sum, variable) => sum ^ (values[variable] ?? 0), 0);
  let open = [...checks, ...hiddenChecks];
  while (open.length > 0) {
    const unknown = (check) => check.filter((variable) => values[variable] === undefined);
    const forced = open.filter((check) => unknown(check).length <= 1);
    if (forced.length === 0) throw new Error("the word leaves hidden variables open");
    for (const check of forced) {
      for (const variable of unknown(check)) values[variable] = sumOf(check);
      if (sumOf(check) !== 0) return false;
    }
    open = open.filter((check) => !forced.includes(check));
  }
  return true;
}

/** A unit flow with whole outputs is a mix of paths that all have those outputs. */
function flowExists({ generators, memory, steps, variables }, word) {
  let states = [0];
  for (let step = 0; step < steps; step++) {
    const fits = (edge) =>
      generators.every((generator, output) => {
        const bit = word[variables[step * generators.length + output]];
        return bit === undefined || bit === countOnes(edge & generator) % 2;
      });
    const edges = states.flatMap((state) => [state, state | (1 << memory)]).filter(fits);
    states = [...new Set(edges.map((edge) => edge >> 1))];
  }
  return states.includes(0);
}

const satisfies = ({ constraints }, word) =>
  checksHold(constraints, word) && (constraints.trellises ?? []).every((trellis) => flowExists(trellis, word));

/** Whether the word is a sum of the generator's rows. */
function isCodeword(code, word) {
  const unit = (index) => Uint8Array.from({ length: code.dimension }, (_, bit) => Number(bit === index));
  const words = [word, ...Array.from({ length: code.dimension }, (_, index) => code.encode(unit(index)))];
  const rows = words.map((bits) =>
    rowOf(
      [...bits.keys()].filter((bit) => bits[bit]),
      code.length,
    ),
  );
  return reduceRows(rows, word.keys()).length === code.dimension;
}

const whole = (min, max) => fc.integer({ min, max });
const anyRows = (seed, rows, columns) => {
  const random = new Random(seed);
  return Array.from({ length: rows }, () => Array.from({ length: columns }, () => random.below(2)).join(" ")).join(
    "\n",
  );
};

describe.each(
  Object.entries({
    ldpc: whole(0, 99).map((seed) => codeFrom({ kind: "ldpc", n: 32, k: 16, seed })),
    polar: fc
      .tuple(whole(3, 6), whole(1, 64))
      .map(([m, k]) => codeFrom({ kind: "polar", n: 2 ** m, k: 1 + (k % 2 ** m) })),
    "polar, any frozen set": fc
      .subarray([...Array(16).keys()], { minLength: 1 })
      .map((free) => new PolarCode(16, free)),
    "reed-muller": fc.tuple(whole(0, 3), whole(3, 6)).map(([order, m]) => codeFrom({ kind: "reed-muller", order, m })),
    dense: fc.oneof(
      whole(1, 3).map((errors) => codeFrom({ kind: "dense", file: "h" }, bchRows(5, errors))),
      fc
        .tuple(fc.nat(), whole(1, 12), whole(16, 40))
        .map((shape) => codeFrom({ kind: "dense", file: "h" }, anyRows(...shape))),
    ),
    convolutional: fc
      .tuple(whole(1, 20), fc.constantFrom([5, 7], [133, 171], [25, 33, 37]))
      .map(([k, generators]) => codeFrom({ kind: "convolutional", k, generators })),
    turbo: fc.tuple(whole(8, 24), whole(0, 16)).map(([k, cut]) => codeFrom({ kind: "turbo", k, n: 3 * k + 12 - cut })),
  }),
)("%s", (_, codes) => {
  test("a 0/1 word meets the constraints just when it is a codeword", () => {
    let refused = 0;
    const holds = (code, seed) => {
      const random = new Random(seed);
      const word = code.encode(unpackBits(random.bytes(code.length), code.dimension));
      expect(satisfies(code, word)).toBe(true);
      for (let flips = 0; flips < 6; flips++) {
        word[random.below(code.length)] ^= 1;
        expect(satisfies(code, word)).toBe(isCodeword(code, word));
        refused += Number(!satisfies(code, word));
      }
    };
    fc.assert(fc.property(codes, fc.nat(), holds), { seed: 1, numRuns: 25 });
    expect(refused).toBeGreaterThan(75);
  });
});

test("a dense matrix is cut into light checks, after the lightest that the code has are found", () => {
  const { checks, hiddenChecks } = FAMILIES.dense.constraints;
  expect(Math.max(...[...checks, ...hiddenChecks].map((check) => check.length))).toBe(6);
  // A sparse matrix, hidden by adding its rows to each other.
  const sparse = codeFrom({ kind: "ldpc", n: 48, k: 24 }).constraints.checks;
  const rows = sparse.map((check) => Array.from({ length: 48 }, (_, bit) => Number(check.includes(bit))));
  const random = new Random(1);
  for (let step = 0; step < 200; step++) {
    const [to, from] = [step % 24, (step + 1 + random.below(23)) % 24];
    rows[to] = rows[to].map((bit, column) => bit ^ rows[from][column]);
  }
  const found = codeFrom({ kind: "dense", file: "h" }, rows.map((row) => row.join("")).join("\r\n")).constraints;
  expect(found.checks.length).toBeGreaterThanOrEqual(24);
});
