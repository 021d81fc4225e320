import { PULSE_SPAN } from "../dsp/pulse.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import { padded } from "../kernels/memory.js";
import { rotate } from "../kernels/symbols.js";
import type { User } from "../link/link.js";
import type { Geometry } from "./geometry.js";

/** A run of symbols with one timing and one phase ramp. */
export interface Leg {
  /** Its first symbol, counted from the start of the pilot. */
  readonly first: number;
  readonly count: number;
  /** Its symbol k lies at column origin + k·oversampling of the burst's samples. */
  readonly origin: number;
  /** The carrier's phase at its first symbol, in turns. */
  readonly phase: number;
}

/** One transmitter's timing and carrier through a burst. */
export interface Track {
  readonly pilot: readonly Leg[];
  readonly data: readonly Leg[];
  /** In turns per symbol. */
  readonly frequency: number;
}

/** Takes every row at the symbol instants of some consecutive legs, and removes the carrier. */
export function sampleAlong(
  geometry: Geometry,
  samples: ComplexMatrix,
  legs: readonly Leg[],
  frequency: number,
): ComplexMatrix {
  const start = legs[0].first;
  const last = legs[legs.length - 1];
  const symbols = ComplexMatrix.blank(samples.rows, last.first + last.count - start);
  for (const { first, count, origin, phase } of legs) {
    const out = symbols.slice(first - start, count);
    geometry.sampler.read(samples, origin + first * geometry.oversampling, count, out);
    rotate(out, -phase, -frequency, out);
  }
  return symbols;
}

/** The silence that the shaper needs either side of a burst's symbols, beyond the margin. */
const SHAPER_MARGIN = 2 * PULSE_SPAN;

/**
 * The opposite of `sampleAlong`: the burst's first `columns` samples as they would be if one antenna heard only one
 * row of these symbols, sent along these legs from the start of the pilot, at unit gain. It has a row for each.
 */
export function shapeAlong(
  geometry: Geometry,
  symbols: ComplexMatrix,
  legs: readonly Leg[],
  frequency: number,
  columns: number,
): ComplexMatrix {
  const { oversampling, margin, shaper } = geometry;
  const lead = margin + SHAPER_MARGIN;
  const turned = ComplexMatrix.zeros(
    symbols.rows,
    2 * lead + Math.max(symbols.columns, Math.ceil(columns / oversampling)),
  );
  for (const { first, count, phase } of legs) {
    turned.slice(lead + first, count).copyFrom(rotate(symbols.slice(first, count), phase, frequency));
  }
  const samples = ComplexMatrix.blank(symbols.rows, columns);
  let column = 0;
  for (const [index, { first, count, origin }] of legs.entries()) {
    const end = index + 1 < legs.length ? Math.min(columns, padded(margin + (first + count) * oversampling)) : columns;
    if (end <= column) continue;
    shaper.read(turned, lead + (column - origin) / oversampling, end - column, samples.slice(column, end - column));
    column = end;
  }
  return samples;
}

/** The track of a user who is on time and on frequency. */
export function stillTrack({ link, margin }: Geometry, { coding }: User): Track {
  const leg = (first: number, count: number) => [{ first, count, origin: margin, phase: 0 }];
  return { pilot: leg(0, link.pilotSymbols), data: leg(link.pilotSymbols, coding.symbolTimes), frequency: 0 };
}
