// Fossorier and Lin's ordered-statistics decoding, which takes any linear code. The surest bits that determine a codeword
// are believed, but for one or two of them, and the checks give the rest.
import { smallestFirst } from "../dsp/select.js";
import { hasBit, reduceRows, rowOf } from "./bit-rows.js";
import { countOnes } from "./bits.js";

/** Pairs are flipped only among this many of the least sure of the believed bits. */
const PAIRED_BITS = 40;

/** The `count` likeliest codewords that it finds, likeliest first. `checks` are rows of the parity-check matrix. */
export function orderedStatistics(checks: readonly Int32Array[], llrs: Float32Array, count: number): Uint8Array[] {
  const sizes = llrs.map(Math.abs);
  const hard = Uint8Array.from(llrs, (llr) => Number(llr < 0));
  const order = [...sizes.keys()].sort((a, b) => sizes[a] - sizes[b]);
  const rows = checks.map((row) => row.slice());
  const derived = reduceRows(rows, order);
  const isDerived = new Set(derived);
  const believed = order.filter((bit) => !isDerived.has(bit));

  // Sets of derived bits: those that the hard decisions get wrong, and those that each believed bit turns.
  const derivedWhere = (holds: (row: Int32Array) => boolean) =>
    rowOf(
      [...derived.keys()].filter((index) => holds(rows[index])),
      derived.length,
    );
  const ones = rowOf(
    order.filter((bit) => hard[bit]),
    hard.length,
  );
  const syndrome = derivedWhere(
    (row) => countOnes(row.reduce((sum, word, at) => sum ^ (word & ones[at]), 0)) % 2 === 1,
  );
  const turns = [...believed.map((bit) => derivedWhere((row) => hasBit(row, bit))), new Int32Array(syndrome.length)];

  // The last entry of `turns` stands for no flip.
  const none = believed.length;
  const flips: [number, number][] = turns.map((_, first) => [first, none]);
  for (let first = 0; first < Math.min(none, PAIRED_BITS); first++) {
    for (let second = 0; second < first; second++) flips.push([first, second]);
  }
  function forEachChange([first, second]: [number, number], change: (bit: number) => void): void {
    if (first < none) change(believed[first]);
    if (second < none) change(believed[second]);
    for (let word = 0; word < syndrome.length; word++) {
      for (let rest = syndrome[word] ^ turns[first][word] ^ turns[second][word]; rest !== 0; rest &= rest - 1) {
        change(derived[32 * word + 31 - Math.clz32(rest & -rest)]);
      }
    }
  }

  const penalties = new Float64Array(flips.length);
  for (const [index, flip] of flips.entries()) {
    forEachChange(flip, (bit) => {
      penalties[index] += sizes[bit];
    });
  }
  const ranks = Int32Array.from(flips.keys());
  smallestFirst(ranks, ranks.length, penalties, count);
  const best = [...ranks.subarray(0, count)].sort((a, b) => penalties[a] - penalties[b]);
  return best.map((index) => {
    const codeword = hard.slice();
    forEachChange(flips[index], (bit) => {
      codeword[bit] ^= 1;
    });
    return codeword;
  });
}
