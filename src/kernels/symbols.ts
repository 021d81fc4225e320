// Rotation, soft decisions and LLRs for rows of symbols. Phases are in turns, and frequencies in turns per column.
import type { Complex } from "./complex-algebra.js";
import { ComplexMatrix, Matrix } from "./matrix.js";
import { finish, heap, padded, RESULTS, RESULTS_POINTER, read, write } from "./memory.js";
import { wasm } from "./wasm.js";

/** A square constellation: 2^bitsPerAxis levels on each axis, at the odd multiples of `unit`. */
export interface Grid {
  readonly bitsPerAxis: number;
  readonly unit: number;
}

/** Sums over symbols x and the symbols d that they should be. */
export interface Agreement {
  /** Σ Re(x·d*) */
  readonly inPhase: number;
  /** Σ Im(x·d*) */
  readonly quadrature: number;
  /** Σ |d|² */
  readonly energy: number;
}

export interface Comparison extends Agreement {
  /** Σ Im(x·d*)² */
  readonly quadratureSquared: number;
  /** Σ Re(x[t]·d[t+1]* − x[t+1]·d[t]*), Mueller and Müller's timing error: positive when x was sampled late. */
  readonly lateness: number;
}

/** Float32 keeps a phase accurate only when it is small. */
const wrap = (turns: number): number => turns - Math.round(turns);

/** Multiplies column t by exp(2πj·(phase + frequency·t)). */
export function rotate(
  a: ComplexMatrix,
  phase: number,
  frequency: number,
  out = ComplexMatrix.blank(a.rows, a.columns),
): ComplexMatrix {
  const { parts } = out;
  wasm.rotate(
    read(a.parts),
    a.rows,
    a.parts.strideBytes,
    a.columns,
    wrap(phase),
    frequency,
    write(parts),
    parts.strideBytes,
  );
  finish();
  return out;
}

/** The expected sent symbols, given symbols at unit gain in noise of this variance. */
export function softDecisions(symbols: ComplexMatrix, grid: Grid, variance: number): ComplexMatrix {
  const { parts } = symbols;
  const out = Matrix.blank(2, parts.columns);
  const levels = 1 << grid.bitsPerAxis;
  wasm.softDecisions(
    read(parts),
    parts.strideBytes,
    parts.columns,
    levels,
    grid.unit,
    variance,
    write(out),
    out.strideBytes,
  );
  finish();
  return new ComplexMatrix(out);
}

/** Compares factor·symbols with its own soft decisions. The energy is the sent symbols' expected one. */
export function decisionSums(symbols: ComplexMatrix, factor: Complex, grid: Grid, variance: number): Agreement {
  const { parts } = symbols;
  const levels = 1 << grid.bitsPerAxis;
  const { re, im } = factor;
  wasm.decisionSums(
    read(parts),
    parts.strideBytes,
    parts.columns,
    re,
    im,
    levels,
    grid.unit,
    variance,
    RESULTS_POINTER,
  );
  finish();
  return { inPhase: heap[RESULTS], quadrature: heap[RESULTS + 1], energy: heap[RESULTS + 2] };
}

export function compare({ parts: x }: ComplexMatrix, { parts: d }: ComplexMatrix): Comparison {
  wasm.compare(read(x), x.strideBytes, read(d), d.strideBytes, x.columns, RESULTS_POINTER);
  finish();
  return {
    inPhase: heap[RESULTS],
    quadrature: heap[RESULTS + 1],
    quadratureSquared: heap[RESULTS + 2],
    energy: heap[RESULTS + 3],
    lateness: heap[RESULTS + 4],
  };
}

/** Max-log LLRs, log P(0)/P(1), of the symbols' bits in sent order, limited to ±limit. */
export function demap(symbols: ComplexMatrix, grid: Grid, variance: number, limit: number): Matrix {
  const { parts } = symbols;
  const { bitsPerAxis, unit } = grid;
  const out = Matrix.blank(1, 2 * bitsPerAxis * padded(parts.columns));
  wasm.demap(read(parts), parts.strideBytes, parts.columns, bitsPerAxis, unit, variance, limit, write(out));
  finish();
  return out.slice(0, 2 * bitsPerAxis * parts.columns);
}

/** z·|z|² along one row. */
export function cube({ parts }: ComplexMatrix): ComplexMatrix {
  const out = Matrix.blank(2, parts.columns);
  wasm.cube(read(parts), parts.strideBytes, parts.columns, write(out), out.strideBytes);
  finish();
  return new ComplexMatrix(out);
}
