import { ComplexMatrix, Matrix } from "../../src/kernels/matrix.js";

/** Every number in a matrix, an array or an object, in order. */
export function numbersIn(value) {
  if (typeof value === "number") return [value];
  if (value instanceof ComplexMatrix) return numbersIn(value.parts);
  if (value instanceof Matrix) return Array.from({ length: value.rows }, (_, row) => [...value.values(row)]).flat();
  return Object.values(value).flatMap(numbersIn);
}

/** NaN if either has one, and infinite if their sizes differ. */
export function largestDifference(a, b) {
  const [first, second] = [numbersIn(a), numbersIn(b)];
  if (first.length !== second.length) return Infinity;
  return first.reduce((largest, value, index) => Math.max(largest, Math.abs(value - second[index])), 0);
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export { complexNoise } from "../../src/lab/ideal-burst.js";
