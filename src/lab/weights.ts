// How many codewords a code has of each weight: counted where that can be done, and else the mean over codes like it.
import { countOnes } from "../fec/bits.js";
import type { Code } from "../fec/code.js";
import { LdpcCode } from "../fec/ldpc.js";
import type { ParityCheckMatrix } from "../fec/parity-check.js";

/** Up to this many message bits, every codeword is listed, within a second or so. */
const LARGEST_LISTED = 26;
/** The ensemble of an irregular code takes work with the cube of its length. */
export const LONGEST_BOUNDED = 1024;

export interface Weight {
  readonly weight: number;
  /** The log of the number of codewords. */
  readonly logCount: number;
  /** The mean share of ones in their messages. */
  readonly messageShare: number;
}

const logFactorials = [0];

function logChoose(n: number, k: number): number {
  for (let next = logFactorials.length; next <= n; next++) logFactorials.push(logFactorials[next - 1] + Math.log(next));
  return logFactorials[n] - logFactorials[k] - logFactorials[n - k];
}

function logSum(a: number, b: number): number {
  const larger = Math.max(a, b);
  return larger === -Infinity ? larger : larger + Math.log1p(Math.exp(-Math.abs(a - b)));
}

/** Walks the messages in Gray order, so that each codeword is one row of the generator from the last. */
export function exactWeights(code: Code): Weight[] {
  const words = Math.ceil(code.length / 32);
  const rows = Array.from({ length: code.dimension }, (_, bit) => {
    const row = new Int32Array(words);
    const message = Uint8Array.from({ length: code.dimension }, (_, index) => Number(index === bit));
    for (const [place, value] of code.encode(message).entries()) row[place >> 5] |= value << place;
    return row;
  });
  const [counts, ones] = [new Float64Array(code.length + 1), new Float64Array(code.length + 1)];
  const codeword = new Int32Array(words);
  for (let step = 1; step < 1 << code.dimension; step++) {
    const row = rows[31 - Math.clz32(step & -step)];
    let weight = 0;
    for (let word = 0; word < words; word++) {
      codeword[word] ^= row[word];
      weight += countOnes(codeword[word]);
    }
    counts[weight]++;
    ones[weight] += countOnes(step ^ (step >> 1));
  }
  return [...counts].flatMap((count, weight) =>
    count > 0 ? { weight, logCount: Math.log(count), messageShare: ones[weight] / count / code.dimension } : [],
  );
}

/** For each e: the log of the chance that every check is even, when e edges chosen at random carry a one. */
function logChanceOfEven({ checks }: ParityCheckMatrix): Float64Array {
  let ways = Float64Array.of(0);
  for (const { length: degree } of checks) {
    const more = new Float64Array(ways.length + degree).fill(-Infinity);
    for (let ones = 0; ones <= degree; ones += 2) {
      const choices = logChoose(degree, ones);
      for (let e = 0; e < ways.length; e += 2) more[e + ones] = logSum(more[e + ones], ways[e] + choices);
    }
    ways = more;
  }
  return ways.map((logWays, e) => logWays - logChoose(ways.length - 1, e));
}

/** For each w: the chance of each number of edges that w bits chosen at random have. */
function edgeChances({ length, checks }: ParityCheckMatrix): Map<number, number>[] {
  const degrees = new Array<number>(length).fill(0);
  for (const bit of checks.flat()) degrees[bit]++;
  let chances = [new Map([[0, 1]])];
  for (const degree of new Set(degrees)) {
    const [before, count] = [chances.length - 1, degrees.filter((other) => other === degree).length];
    const more = Array.from({ length: before + count + 1 }, () => new Map<number, number>());
    for (const [w, row] of chances.entries()) {
      for (let taken = 0; taken <= count; taken++) {
        const split = Math.exp(logChoose(before, w) + logChoose(count, taken) - logChoose(before + count, w + taken));
        const target = more[w + taken];
        for (const [e, chance] of row) {
          target.set(e + taken * degree, (target.get(e + taken * degree) ?? 0) + chance * split);
        }
      }
    }
    chances = more;
  }
  return chances;
}

/** The mean over all graphs with the matrix's own degrees, edges joined at random. */
export function ensembleWeights(matrix: ParityCheckMatrix): Weight[] {
  const even = logChanceOfEven(matrix);
  const weights = edgeChances(matrix).map((row, weight) => {
    const logChance = [...row].reduce((sum, [e, chance]) => logSum(sum, Math.log(chance) + even[e]), -Infinity);
    return { weight, logCount: logChoose(matrix.length, weight) + logChance, messageShare: weight / matrix.length };
  });
  return weights.slice(1);
}

/** The mean over all linear codes of this size. */
function randomWeights({ length, dimension }: Code): Weight[] {
  return Array.from({ length }, (_, index) => ({
    weight: index + 1,
    logCount: logChoose(length, index + 1) + (dimension - length) * Math.LN2,
    messageShare: 0.5,
  }));
}

const known = new WeakMap<Code, Weight[]>();

/** The zero codeword is left out. */
export function weightsOf(code: Code): Weight[] {
  const ensemble = () => (code instanceof LdpcCode ? ensembleWeights(code.matrix) : randomWeights(code));
  const weights = known.get(code) ?? (code.dimension <= LARGEST_LISTED ? exactWeights(code) : ensemble());
  known.set(code, weights);
  return weights;
}
