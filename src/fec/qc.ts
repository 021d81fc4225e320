// A quasi-cyclic matrix: its columns, rows and lifting size, then a shift for each block, or −1 for a block of zeros.
import { KedgeError } from "../config/errors.js";
import { numberLines } from "./matrix-text.js";
import { LONGEST_CODE, type ParityCheckMatrix } from "./parity-check.js";

/** Some twenty times the ones of 5G's largest matrix. */
const MOST_ONES = 2 ** 21;

export function parseQc(text: string): ParityCheckMatrix {
  const [header = [], ...body] = numberLines(text);
  const [columns, rows, lifting] = header;
  if (header.length !== 3 || header.some((size) => size < 1)) {
    throw new KedgeError("a .qc file starts with a line that gives its columns, rows and lifting size");
  }
  if (Math.max(columns, rows) * lifting > LONGEST_CODE) {
    throw new KedgeError(
      `it is ${columns * lifting} by ${rows * lifting}, and the limit is ${LONGEST_CODE} either way`,
    );
  }
  const numbers = body.flat();
  const shifts = numbers.slice(0, columns * rows);
  // AFF3CT may add a line with a 1 for each column that is sent and a 0 for each that is punctured.
  const sent = numbers.slice(columns * rows);
  if (
    shifts.length < columns * rows ||
    (sent.length > 0 && (sent.length !== columns || sent.some((flag) => flag >> 1)))
  ) {
    throw new KedgeError(`it has ${numbers.length} shifts, but its first line announces ${columns} by ${rows}`);
  }
  if (sent.includes(0))
    throw new KedgeError("its last line punctures columns, and Kedge sends every bit of a codeword");
  const wrong = shifts.find((shift) => shift < -1 || !Number.isSafeInteger(shift));
  if (wrong !== undefined) throw new KedgeError(`it has a shift of ${wrong}, where −1 or a count of places belongs`);
  const ones = lifting * shifts.filter((shift) => shift >= 0).length;
  if (ones === 0 || ones > MOST_ONES) throw new KedgeError(`it has ${ones} ones, outside 1 to ${MOST_ONES}`);

  const checks = Array.from({ length: rows }, (_, row) => {
    const blocks = [...shifts.slice(row * columns, (row + 1) * columns).entries()].filter(([, shift]) => shift >= 0);
    return Array.from({ length: lifting }, (_, line) =>
      blocks.map(([column, shift]) => column * lifting + ((line + shift) % lifting)),
    );
  }).flat();
  return { length: columns * lifting, checks };
}
