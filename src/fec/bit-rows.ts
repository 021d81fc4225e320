// Rows of a matrix over GF(2), 32 columns to a word.
import { countOnes } from "./bits.js";

export const hasBit = (row: Int32Array, column: number): boolean => ((row[column >> 5] >> column) & 1) === 1;

export function rowOf(columns: readonly number[], length: number): Int32Array {
  const row = new Int32Array((length + 31) >> 5);
  for (const column of columns) row[column >> 5] ^= 1 << column;
  return row;
}

export function columnsOf(row: Int32Array): number[] {
  const columns = [];
  for (let column = 0; column < 32 * row.length; column++) if (hasBit(row, column)) columns.push(column);
  return columns;
}

export const weightOf = (row: Int32Array): number => row.reduce((weight, word) => weight + countOnes(word), 0);

export function addRow(row: Int32Array, other: Int32Array): void {
  for (let word = 0; word < row.length; word++) row[word] ^= other[word];
}

/** Gauss-Jordan elimination in place, on the columns in this order. Returns the pivot column of each leading row. */
export function reduceRows(rows: Int32Array[], columns: Iterable<number>): number[] {
  const pivots: number[] = [];
  for (const column of columns) {
    const next = pivots.length;
    if (next === rows.length) break;
    let found = next;
    while (found < rows.length && !hasBit(rows[found], column)) found++;
    if (found === rows.length) continue;
    [rows[next], rows[found]] = [rows[found], rows[next]];
    for (const row of rows) if (row !== rows[next] && hasBit(row, column)) addRow(row, rows[next]);
    pivots.push(column);
  }
  return pivots;
}
