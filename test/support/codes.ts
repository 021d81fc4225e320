import { buildCode } from "../../src/fec/families.js";

/** The parity-check matrix of the extended BCH code of 2^m bits that corrects this many errors, as rows of text. */
export function bchRows(m, errors) {
  const polynomial = { 5: 0b100101, 6: 0b1000011, 7: 0b10001001 }[m];
  const powers = [1];
  while (powers.length < 2 ** m - 1) powers.push((powers.at(-1) << 1) ^ (powers.at(-1) >> (m - 1) ? polynomial : 0));
  const rows = ["1".repeat(2 ** m)];
  for (let root = 1; root < 2 * errors; root += 2) {
    for (let bit = 0; bit < m; bit++) {
      rows.push(`${powers.map((_, i) => (powers[(i * root) % powers.length] >> bit) & 1).join("")}0`);
    }
  }
  return rows.join("\n");
}

/** A code from a link file's form, whose one file, if it names any, has this text. */
export const codeFrom = (description, text = "") => buildCode(description, () => Buffer.from(text));

/** One small code of each family. */
export const FAMILIES = {
  ldpc: codeFrom({ kind: "ldpc", n: 128, k: 64 }),
  polar: codeFrom({ kind: "polar", n: 128, k: 64 }),
  "reed-muller": codeFrom({ kind: "reed-muller", order: 2, m: 7 }),
  dense: codeFrom({ kind: "dense", file: "bch.txt" }, bchRows(6, 7)),
  convolutional: codeFrom({ kind: "convolutional", k: 62, generators: [5, 7] }),
  turbo: codeFrom({ kind: "turbo", k: 56, n: 128 }),
};
