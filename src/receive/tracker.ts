// Follows one transmitter's carrier and symbol clock through a burst, on a single beam.

import { raisedCosine } from "../dsp/pulse.js";
import { RampFilter } from "../dsp/ramp-filter.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import { type Comparison, compare, rotate, softDecisions } from "../kernels/symbols.js";
import { carrierPrior } from "./carrier-search.js";
import type { Geometry } from "./geometry.js";
import { angleOf, type Lock, type Streams } from "./lock.js";
import type { Leg, Track } from "./track.js";

const TURN = 2 * Math.PI;
/** Symbols in a leg, for QPSK after a long pilot and otherwise. Multiples of four, so legs start on whole vectors. */
const LONG_LEG = 64;
const SHORT_LEG = 32;
/** What is assumed before the pilot is heard: the spread of the phase in turns, the timing in symbols, and the clock. */
const PHASE_SPREAD = 0.1;
const TIMING_SPREAD = 0.15;
const CLOCK_SPREAD = 100e-6;
/** The step over which the pulse's slope is taken. */
const NUDGE = 1e-4;

/** Two Kalman filters, for the carrier's phase and for the symbols' delay, run leg by leg and then smoothed. */
class Tracker {
  private readonly geometry: Geometry;
  private readonly beam: ComplexMatrix;
  private readonly pilot: ComplexMatrix;
  private readonly variance: number;
  private readonly contaminated: boolean;
  private readonly streams: Streams | undefined;
  private readonly carrier: RampFilter;
  private readonly clock: RampFilter;
  /** Mueller and Müller's error for one sample of lateness and unit energy. */
  private readonly timingSlope: number;
  private readonly legs: { first: number; count: number }[] = [];

  constructor(geometry: Geometry, lock: Lock, phaseWander: number, dataKnown: boolean) {
    const { beam, pilot, origin, frequency, phase, variance } = lock;
    const { oversampling, link } = geometry;
    this.geometry = geometry;
    this.beam = beam;
    this.pilot = pilot;
    this.variance = variance;
    this.contaminated = lock.contaminated;
    this.streams = lock.streams;
    this.timingSlope = (-2 * raisedCosine(1 + NUDGE, link.waveform.rolloff)) / NUDGE / oversampling;

    const time = pilot.columns / 2;
    const { frequency: slope, spread } = carrierPrior(geometry, lock, dataKnown);
    const carrier = {
      time,
      value: phase + frequency * time,
      slope,
      valueVariance: PHASE_SPREAD ** 2,
      slopeVariance: spread ** 2,
    };
    this.carrier = new RampFilter(carrier, geometry.synchronised ? 0 : phaseWander / TURN ** 2);
    const valueVariance = (TIMING_SPREAD * oversampling) ** 2;
    this.clock = new RampFilter(
      { time, value: origin, slope: 0, valueVariance, slopeVariance: (CLOCK_SPREAD * oversampling) ** 2 },
      0,
    );
  }

  run(known?: ComplexMatrix): Track {
    const { pilotSymbols, dataSymbols } = this.geometry.link;
    // Known data is the better guide when someone else sends the pilot too.
    this.follow(0, pilotSymbols, this.pilot, !(known && this.contaminated));
    const pilotLegs = this.legs.length;
    this.follow(pilotSymbols, this.streams?.dataSymbols ?? dataSymbols, known, true);
    const phases = this.carrier.smooth();
    const origins = this.clock.smooth();
    const frequency = phases[0].slope;
    const legs: Leg[] = this.legs.map(({ first, count }, index) => ({
      first,
      count,
      origin: this.withinSlack(origins[index].value),
      phase: phases[index].value - (frequency * (count - 1)) / 2,
    }));
    return { pilot: legs.slice(0, pilotLegs), data: legs.slice(pilotLegs), frequency };
  }

  private follow(start: number, length: number, known: ComplexMatrix | undefined, believe: boolean): void {
    const { oversampling, sampler, link } = this.geometry;
    const leg = link.modulation.bitsPerAxis === 1 && link.pilotSymbols >= LONG_LEG ? LONG_LEG : SHORT_LEG;
    for (let done = 0; done < length; done += leg) {
      const first = start + done;
      const count = Math.min(leg, length - done);
      const half = (count - 1) / 2;
      const { value: phase, slope: frequency } = this.carrier.advance(first + half);
      const origin = this.withinSlack(this.clock.advance(first + half).value);
      const symbols = sampler.read(this.beam, origin + first * oversampling, count);
      rotate(symbols, frequency * half - phase, -frequency, symbols);
      const reference =
        known?.slice(done, count) ??
        this.streams?.decide(symbols) ??
        softDecisions(symbols, link.modulation, this.variance);
      if (believe) this.correct((this.streams?.compare ?? compare)(symbols, reference), count, known !== undefined);
      this.legs.push({ first, count });
    }
  }

  private correct(comparison: Comparison, count: number, known: boolean): void {
    const { variance, timingSlope } = this;
    // Doubtful decisions carry less than their energy. The spread of the terms of the phase error measures how much.
    const weight = known ? comparison.energy : Math.min(count, (2 * comparison.quadratureSquared) / variance);
    if (!(weight > 0)) return;
    const phaseError = known ? angleOf(comparison) : comparison.quadrature / weight / TURN;
    this.carrier.correct(phaseError, (2 * weight * TURN ** 2) / variance);
    if (this.geometry.oversampling === 1) return;
    this.clock.correct(-comparison.lateness / (timingSlope * weight), (weight * timingSlope ** 2) / variance);
  }

  private withinSlack(origin: number): number {
    const { margin, slack } = this.geometry;
    return Math.max(margin - slack, Math.min(origin, margin + slack));
  }
}

/**
 * @param phaseWander The variance that the carrier's phase gains in a symbol, in radians squared.
 * @param known The data symbols, or their expected values, if they are known. Otherwise each is decided on.
 */
export function trackOf(geometry: Geometry, lock: Lock, phaseWander: number, known?: ComplexMatrix): Track {
  return new Tracker(geometry, lock, phaseWander, known !== undefined).run(known);
}
