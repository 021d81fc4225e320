// A strictly linear beamformer is one complex vector w. In real form its second column is J times its first, where J
// turns each antenna's pair of entries by a quarter.
import { Matrix } from "../kernels/matrix.js";

/** (C + JᵀCJ)/2: all of a quadratic cost that a strictly linear beamformer feels. */
export function circularise(cost: Matrix): Matrix {
  const out = Matrix.blank(cost.rows, cost.columns);
  for (let row = 0; row < cost.rows; row += 2) tieBeams(out.band(row, 2).copyFrom(cost.band(row, 2)));
  return out;
}

/** Moves two rows, in place, to the nearest two of which the second is J times the first. */
export function tieBeams(beams: Matrix): void {
  for (let column = 0; column < beams.columns; column += 2) {
    const re = (beams.get(0, column) + beams.get(1, column + 1)) / 2;
    const im = (beams.get(0, column + 1) - beams.get(1, column)) / 2;
    beams.set(0, column, re);
    beams.set(0, column + 1, im);
    beams.set(1, column, -im);
    beams.set(1, column + 1, re);
  }
}
