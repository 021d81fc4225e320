// What the text formats of codes share, and the plainest of them.
import { KedgeError } from "../config/errors.js";
import type { ParityCheckMatrix } from "./parity-check.js";

/** The words on each line. `#`, `%` and `//` start a comment. */
function wordsByLine(text: string): string[][] {
  return text.split(/\r\n?|\n/).map((line) => line.replace(/(#|%|\/\/).*/, "").match(/[^\s,;]+/g) ?? []);
}

/** The whole numbers on each line that has any. */
export function numberLines(text: string): number[][] {
  const parse = (words: string[], index: number) =>
    words.map((word) => {
      if (/^-?\d+$/.test(word)) return Number(word);
      throw new KedgeError(`line ${index + 1} has ${JSON.stringify(word.slice(0, 20))} where a whole number belongs`);
    });
  return wordsByLine(text)
    .map(parse)
    .filter((line) => line.length > 0);
}

/** A matrix written out, a row of 0s and 1s on each line. Anything else gives undefined. */
export function parseRows(text: string): ParityCheckMatrix | undefined {
  const lines = wordsByLine(text).map((words) => words.join(""));
  const rows = lines.filter((line) => line.length > 0);
  if (rows.length === 0 || !rows.every((row) => /^[01]+$/.test(row))) return undefined;
  const { length } = rows[0];
  const uneven = lines.findIndex((line) => line.length > 0 && line.length !== length);
  if (uneven >= 0)
    throw new KedgeError(`line ${uneven + 1} has ${lines[uneven].length} entries, and the first ${length}`);
  return { length, checks: rows.map((row) => [...Array(length).keys()].filter((column) => row[column] === "1")) };
}
