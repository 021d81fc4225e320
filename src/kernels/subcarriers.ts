// A small complex matrix on each of `width` subcarriers, all in one: entry (i, j) of subcarrier k is at row i and column
// j·width + k. So an OFDM burst is antennas × symbols on each subcarrier. The width is a multiple of four.
import { ComplexMatrix } from "./matrix.js";
import { finish, read, write } from "./memory.js";
import { wasm } from "./wasm.js";

function operand({ parts, rows, columns }: ComplexMatrix, width: number, isAdjoint: boolean) {
  const [down, across] = [2 * parts.strideBytes, 4 * width];
  return isAdjoint
    ? { rows: columns / width, columns: rows, rowStep: across, columnStep: down, sign: -1 }
    : { rows, columns: columns / width, rowStep: down, columnStep: across, sign: 1 };
}

/** A·B, Aᴴ·B or A·Bᴴ on each subcarrier. */
export function productOnSubcarriers(
  a: ComplexMatrix,
  b: ComplexMatrix,
  width: number,
  adjoint?: "first" | "second",
): ComplexMatrix {
  const [left, right] = [operand(a, width, adjoint === "first"), operand(b, width, adjoint === "second")];
  const out = ComplexMatrix.blank(left.rows, right.columns * width);
  wasm.multiplyOnSubcarriers(
    read(a.parts),
    a.parts.strideBytes,
    left.rowStep,
    left.columnStep,
    left.sign,
    read(b.parts),
    b.parts.strideBytes,
    right.rowStep,
    right.columnStep,
    right.sign,
    left.rows,
    left.columns,
    right.columns,
    4 * width,
    write(out.parts),
    out.parts.strideBytes,
  );
  finish();
  return out;
}

/** A⁻¹B on each subcarrier, from [A B], which is used up. A is positive definite, but for a scale on each column. */
export function solveOnSubcarriers(both: ComplexMatrix, width: number): ComplexMatrix {
  wasm.solveOnSubcarriers(write(both.parts), both.parts.strideBytes, both.rows, both.columns / width, 4 * width);
  finish();
  return both.slice(both.rows * width);
}
