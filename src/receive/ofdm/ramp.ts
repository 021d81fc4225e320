// A sender's own phase ramps: over frequency for its timing, and over time for its carrier and clock. Phases are in turns.

import { innerProduct } from "../../kernels/complex-algebra.js";
import { ComplexMatrix } from "../../kernels/matrix.js";
import { compare, rotate } from "../../kernels/symbols.js";
import type { OfdmLayout } from "../../link/ofdm.js";
import { angleOf } from "../lock.js";

const TURN = 2 * Math.PI;

/** A run's own phase is half believed when its symbols add up to this, as those of a short or faint one may. */
const FAINT = 20;

/** The ramps are zero at the middle of the burst. */
export interface TimeRamp {
  /** In turns per OFDM symbol, beyond the offset that sync took out. */
  readonly frequency: number;
  /** What its clock's error adds to that, for each subcarrier from the centre. */
  readonly drift: number;
  /** For each run, what its phase noise adds. */
  readonly wander?: readonly number[] | undefined;
}

export const clamp = (value: number, limit: number): number => Math.max(-limit, Math.min(limit, value));

/** The angle of Σ a·b* over all rows of all pairs. */
export function turnBetween(pairs: readonly (readonly [ComplexMatrix, ComplexMatrix])[]): number {
  let [re, im] = [0, 0];
  for (const [a, b] of pairs) {
    for (let row = 0; row < a.rows; row++) {
      const sum = innerProduct(a.band(row), b.band(row));
      re += sum.re;
      im += sum.im;
    }
  }
  return Math.atan2(im, re) / TURN || 0;
}

const fromMiddle = ({ times }: OfdmLayout, run: number): number => times[run] - (times.length - 1) / 2;

/** Puts a ramp on the first runs of a grid, or with a sign of −1 takes it off. */
export function turned(layout: OfdmLayout, grid: ComplexMatrix, { frequency, drift, wander }: TimeRamp, sign = 1) {
  const { subcarriers: width } = layout;
  const out = ComplexMatrix.blank(grid.rows, grid.columns);
  for (let run = 0; run * width < grid.columns; run++) {
    const time = sign * fromMiddle(layout, run);
    const phase = time * (frequency - (drift * (width - 1)) / 2) + sign * (wander?.[run] ?? 0);
    rotate(grid.slice(run * width, width), phase, time * drift, out.slice(run * width, width));
  }
  return out;
}

/** Delays values on the subcarriers by this many samples. */
export function delayed({ subcarriers, bins, fftSize }: OfdmLayout, values: ComplexMatrix, delay: number) {
  const [half, slope] = [subcarriers / 2, -delay / fftSize];
  // The upper half may start within a vector, and then the kernel writes past its end.
  const out = ComplexMatrix.blank(values.rows, subcarriers + 4).slice(0, subcarriers);
  for (const first of [0, half]) rotate(values.slice(first, half), slope * bins[first], slope, out.slice(first, half));
  return out;
}

/** A channel's mean delay, in samples after the FFT window opens. */
export function delayOf({ subcarriers, fftSize, prefix }: OfdmLayout, channel: ComplexMatrix): number {
  const step = Math.min(Math.floor(fftSize / (2 * prefix)), subcarriers / 4);
  const usual = (step * prefix) / 2 / fftSize;
  const turn = turnBetween([[channel.slice(0, subcarriers - step), channel.slice(step)]]) - usual;
  return ((usual + turn - Math.round(turn)) * fftSize) / step;
}

/** The ramp, with what is left of it between a grid that was heard and the one expected. */
export function corrected(layout: OfdmLayout, ramp: TimeRamp, heard: ComplexMatrix, expected: ComplexMatrix): TimeRamp {
  const half = layout.subcarriers / 2;
  const runs = layout.times.map((_, run) => {
    const [lower, upper] = [2 * run * half, (2 * run + 1) * half].map((at) =>
      compare(heard.slice(at, half), expected.slice(at, half)),
    );
    const [re, im] = [lower.inPhase + upper.inPhase, lower.quadrature + upper.quadrature];
    const size = Math.hypot(re, im);
    const phase = (ramp.wander?.[run] ?? 0) + ((size / (size + FAINT)) * Math.atan2(im, re)) / TURN;
    const tilt = angleOf(upper) - angleOf(lower);
    const weight = Math.min(Math.hypot(lower.inPhase, lower.quadrature), Math.hypot(upper.inPhase, upper.quadrature));
    return { time: fromMiddle(layout, run), phase, tilt: tilt - Math.round(tilt), weight };
  });
  const sum = (term: (run: (typeof runs)[number]) => number) =>
    runs.reduce((total, run) => total + run.weight * run.time * term(run), 0);
  const slopeOf = (name: "phase" | "tilt") => sum((run) => run[name]) / sum(({ time }) => time) || 0;
  const turn = slopeOf("phase");
  return {
    frequency: ramp.frequency + turn,
    drift: ramp.drift + slopeOf("tilt") / half,
    wander: runs.map(({ time, phase }) => phase - turn * time),
  };
}

export function meanRamp(ramps: readonly TimeRamp[]): TimeRamp {
  const mean = (term: (ramp: TimeRamp) => number) => ramps.reduce((sum, ramp) => sum + term(ramp), 0) / ramps.length;
  return {
    frequency: mean(({ frequency }) => frequency),
    drift: mean(({ drift }) => drift),
    wander: ramps[0].wander?.map((_, run) => mean(({ wander }) => wander?.[run] ?? 0)),
  };
}
