// MacKay's alist format as it is found in the wild: padded or not, with or without comments and lines of weights.

import { KedgeError } from "../config/errors.js";
import { numberLines } from "./matrix-text.js";
import { LONGEST_CODE, type ParityCheckMatrix } from "./parity-check.js";

type Lists = number[][];

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** The lists of a file that gives their weights first. Line breaks and padding zeros then don't matter. */
function listsByWeight(body: Lists, columns: number, rows: number): Lists | undefined {
  const numbers = body.flat();
  const weights = numbers.slice(0, columns + rows);
  const entries = numbers.slice(columns + rows).filter((entry) => entry !== 0);
  const edges = sum(weights.slice(0, columns));
  const fits = edges === sum(weights.slice(columns)) && (entries.length === edges || entries.length === 2 * edges);
  if (!fits || edges === 0 || weights.some((weight) => weight < 0)) return undefined;
  let next = 0;
  return weights.slice(0, entries.length === edges ? columns : undefined).map((weight) => {
    next += weight;
    return entries.slice(next - weight, next);
  });
}

function listsByLine(body: Lists, columns: number, rows: number): Lists {
  if (body.length !== columns + rows && body.length !== columns) {
    throw new KedgeError(`its lists don't match the ${columns} columns and ${rows} rows that its first line announces`);
  }
  return body.map((line) => line.filter((entry) => entry !== 0));
}

/** Turns lists of one-based indices into, for each index, the zero-based lists that name it. */
function invert(lists: Lists, count: number): Lists {
  const inverse: Lists = Array.from({ length: count }, () => []);
  for (const [index, list] of lists.entries()) {
    for (const entry of list) {
      if (entry < 1 || entry > count) throw new KedgeError(`list ${index + 1} names ${entry}, outside 1 to ${count}`);
      if (inverse[entry - 1].at(-1) === index) throw new KedgeError(`list ${index + 1} names ${entry} twice`);
      inverse[entry - 1].push(index);
    }
  }
  return inverse;
}

export function parseAlist(text: string): ParityCheckMatrix {
  const [header = [], , ...body] = numberLines(text);
  const [columns, rows, field = 2] = header;
  if (header.length === 3 && field > 2)
    throw new KedgeError(`it is a code over GF(${field}), and only binary codes work`);
  if (header.length > 3 || !(columns > 0 && rows > 0)) {
    throw new KedgeError("an alist file starts with a line that gives its numbers of columns and rows");
  }
  if (Math.max(columns, rows) > LONGEST_CODE) {
    throw new KedgeError(`it is ${columns} by ${rows}, and the limit is ${LONGEST_CODE} either way`);
  }
  const lists = listsByWeight(body, columns, rows) ?? listsByLine(body, columns, rows);
  const byRow = invert(lists.slice(0, columns), rows);
  for (const [row, listed] of lists.slice(columns).entries()) {
    const sorted = listed.map((entry) => entry - 1).sort((a, b) => a - b);
    if (sorted.join() !== byRow[row].join()) throw new KedgeError(`row ${row + 1} disagrees with the column lists`);
  }
  if (columns >= rows) return { length: columns, checks: byRow };
  // Some tools write the rows first.
  return { length: rows, checks: lists.slice(0, columns).map((list) => list.map((entry) => entry - 1)) };
}
