import { rowOf } from "./bit-rows.js";
import { countOnes } from "./bits.js";
import type { ParityCheckMatrix } from "./parity-check.js";

/**
 * Encodes with any parity-check matrix, of full rank or not. Going from the last column to the first, a column is a
 * parity position if it is independent of those already chosen; the message fills the others.
 */
export class SystematicEncoder {
  readonly messagePositions: number[] = [];
  /** In rising order of position: a sum of checks in which that position is the last bit. */
  private readonly parities: { position: number; row: Int32Array }[] = [];
  private readonly length: number;

  constructor({ length, checks }: ParityCheckMatrix) {
    this.length = length;
    const endingAt: Int32Array[][] = Array.from({ length }, () => []);
    const fileByLastBit = (row: Int32Array, lastWord: number) => {
      let word = lastWord;
      while (word >= 0 && row[word] === 0) word--;
      if (word >= 0) endingAt[32 * word + 31 - Math.clz32(row[word])].push(row);
    };
    for (const check of checks) {
      const row = rowOf(check, length);
      fileByLastBit(row, row.length - 1);
    }
    for (let position = length - 1; position >= 0; position--) {
      const [pivot, ...others] = endingAt.pop() ?? [];
      if (pivot) this.parities.push({ position, row: pivot });
      else this.messagePositions.push(position);
      for (const row of others) {
        for (let word = position >> 5; word >= 0; word--) row[word] ^= pivot[word];
        fileByLastBit(row, position >> 5);
      }
    }
    this.parities.reverse();
    this.messagePositions.reverse();
  }

  encode(message: Uint8Array): Uint8Array {
    const codeword = new Uint8Array(this.length);
    const words = new Int32Array((this.length + 31) >> 5);
    const place = (position: number, bit: number) => {
      codeword[position] = bit;
      words[position >> 5] |= bit << position;
    };
    for (let i = 0; i < message.length; i++) place(this.messagePositions[i], message[i]);
    for (const { position, row } of this.parities) {
      let sum = 0;
      for (let word = position >> 5; word >= 0; word--) sum ^= row[word] & words[word];
      place(position, countOnes(sum) & 1);
    }
    return codeword;
  }
}
