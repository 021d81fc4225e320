const rotateLeft = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Scrambles a 32-bit word so that neighbouring inputs give unrelated outputs (MurmurHash3's finaliser). */
export function scramble(word: number): number {
  let mixed = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}

/** 2³² over the golden ratio: adding it steps through all words. */
export const GOLDEN_STEP = 0x9e3779b9;

/** Seeded random numbers (xoshiro128**). Stored seeds name codes and channels, so the sequence must never change. */
export class Random {
  private readonly state = new Int32Array(4);
  private spare = Number.NaN;

  /** Each list of whole numbers gives its own sequence: pass a seed, then whatever tells its uses apart. */
  constructor(...seeds: number[]) {
    for (let word = 0; word < 4; word++) {
      this.state[word] = seeds.reduce((hash, seed) => scramble(hash + seed + GOLDEN_STEP), scramble(word + 1));
    }
  }

  word(): number {
    const { state } = this;
    const result = Math.imul(rotateLeft(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotateLeft(state[3], 11);
    return result;
  }

  /** Uniform between 0 and 1, both left out. */
  uniform(): number {
    return (this.word() + 0.5) / 2 ** 32 + 0.5;
  }

  /** A whole number from 0 to count − 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Normal with unit variance, by Marsaglia's polar method. */
  gaussian(): number {
    const { spare } = this;
    this.spare = Number.NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      this.spare = y * scale;
      return x * scale;
    }
  }

  bytes(count: number): Uint8Array {
    return Uint8Array.from({ length: count }, () => this.word() >>> 24);
  }
}
