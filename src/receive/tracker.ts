// Follows one transmitter's carrier and symbol clock through a burst, on a single beam.
import { raisedCosine } from "../dsp/pulse.js";
import { RampFilter } from "../dsp/ramp-filter.js";
import { scaled } from "../kernels/algebra.js";
import { energy } from "../kernels/complex-algebra.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import { type Comparison, compare, rotate, softDecisions } from "../kernels/symbols.js";
import type { Geometry } from "./geometry.js";
import type { Leg, Track } from "./track.js";

const TURN = 2 * Math.PI;
/** Symbols in a leg. A multiple of four, so that legs start on whole vectors. */
const LEG = 32;
/** What is assumed before the pilot is heard: the timing's spread in symbols, and the clock error's. */
const TIMING_SPREAD = 0.15;
const CLOCK_SPREAD = 100e-6;
/** No beam is trusted to be cleaner than this, relative to its signal. */
const SMALLEST_VARIANCE = 1e-3;
/** Data this much weaker than the pilot, noise aside, means that the pilot was sent by more than one user. */
const CONTAMINATED = 0.8;

/** A rough place to start from. */
export interface Fix {
  /** The column of the first pilot symbol. */
  readonly origin: number;
  /** In turns per symbol. */
  readonly frequency: number;
}

interface Level {
  readonly gain: number;
  /** Of all but the signal, once the gain is divided out. */
  readonly variance: number;
}

const angleOf = ({ inPhase, quadrature }: Comparison): number => Math.atan2(quadrature, inPhase) / TURN;

/** From the turn between the pilot's halves. */
function frequencyError(received: ComplexMatrix, pilot: ComplexMatrix): number {
  const half = pilot.columns >> 1;
  const early = angleOf(compare(received.slice(0, half), pilot.slice(0, half)));
  const turn = angleOf(compare(received.slice(half), pilot.slice(half))) - early;
  return (turn - Math.round(turn)) / (pilot.columns / 2);
}

/**
 * Users of amplitudes a and b on one pilot give it the gain a + b, and the data the power a² + b². The stronger is the
 * one that gets tracked, and the other is noise to it.
 */
function levelOf(pilotFit: Comparison, pilotEnergy: number, pilotSymbols: number, dataPower: number): Level {
  const gainSquared = (pilotFit.inPhase ** 2 + pilotFit.quadrature ** 2) / pilotFit.energy ** 2 + Number.MIN_VALUE;
  const noise = Math.max(0, pilotEnergy - gainSquared * pilotFit.energy) / (pilotSymbols - 2);
  const share = Math.max(0.1, (dataPower - noise) / gainSquared);
  const stronger = share < 0.5 ? share / 2 : (1 + Math.sqrt(2 * share - 1)) ** 2 / 4;
  const [signal, rival] = share < CONTAMINATED ? [stronger, share - stronger] : [1, 0];
  const variance = (noise / gainSquared + rival) / signal;
  return { gain: Math.sqrt(gainSquared * signal), variance: Math.min(Math.max(variance, SMALLEST_VARIANCE), 1e3) };
}

/** Two Kalman filters, for the carrier's phase and for the symbols' delay, run leg by leg and then smoothed. */
export class Tracker {
  private readonly geometry: Geometry;
  private readonly beam: ComplexMatrix;
  private readonly pilot: ComplexMatrix;
  private readonly variance: number;
  private readonly carrier: RampFilter;
  private readonly clock: RampFilter;
  /** Mueller and Müller's error for one sample of lateness and unit energy. */
  private readonly timingSlope: number;
  private readonly legs: { first: number; count: number }[] = [];

  /** @param phaseWander The variance that the carrier's phase gains in a symbol, in radians squared. */
  constructor(geometry: Geometry, beam: ComplexMatrix, pilot: ComplexMatrix, fix: Fix, phaseWander: number) {
    const { oversampling, sampler, link, carrierLimit } = geometry;
    const symbols = sampler.read(beam, fix.origin, link.burstSymbols);
    const heard = symbols.slice(0, pilot.columns);
    const frequency = fix.frequency + frequencyError(rotate(heard, 0, -fix.frequency), pilot);
    const fit = compare(rotate(heard, 0, -frequency), pilot);
    const dataPower = energy(symbols.slice(pilot.columns)) / link.dataSymbols;
    const { gain, variance } = levelOf(fit, energy(heard), pilot.columns, dataPower);
    this.geometry = geometry;
    this.beam = new ComplexMatrix(scaled(beam.parts, 1 / Math.max(gain, 1e-30)));
    this.pilot = pilot;
    this.variance = variance;
    this.timingSlope = (-2 * raisedCosine(1 + 1e-4, link.waveform.rolloff)) / 1e-4 / oversampling;

    const time = pilot.columns / 2;
    const slope = Math.max(-carrierLimit, Math.min(frequency, carrierLimit));
    const spread = Math.max(
      Math.min(carrierLimit, 0.25 / pilot.columns),
      0.05 / pilot.columns,
      Math.abs(frequency - slope),
    );
    const value = angleOf(fit) + frequency * time;
    this.carrier = new RampFilter(
      { time, value, slope, valueVariance: 0.01, slopeVariance: spread ** 2 },
      phaseWander / TURN ** 2,
    );
    const [valueVariance, slopeVariance] = [TIMING_SPREAD, CLOCK_SPREAD].map((size) => (size * oversampling) ** 2);
    this.clock = new RampFilter({ time, value: fix.origin, slope: 0, valueVariance, slopeVariance }, 0);
  }

  /** @param known The data symbols, or their expected values, if they are known. Otherwise each is decided on. */
  run(known?: ComplexMatrix): Track {
    const { pilotSymbols, dataSymbols } = this.geometry.link;
    this.follow(0, pilotSymbols, this.pilot);
    const pilotLegs = this.legs.length;
    this.follow(pilotSymbols, dataSymbols, known);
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

  private follow(start: number, length: number, known: ComplexMatrix | undefined): void {
    const { oversampling, sampler, link } = this.geometry;
    for (let done = 0; done < length; done += LEG) {
      const first = start + done;
      const count = Math.min(LEG, length - done);
      const half = (count - 1) / 2;
      const { value: phase, slope: frequency } = this.carrier.advance(first + half);
      const origin = this.withinSlack(this.clock.advance(first + half).value);
      const symbols = sampler.read(this.beam, origin + first * oversampling, count);
      rotate(symbols, frequency * half - phase, -frequency, symbols);
      const reference = known?.slice(done, count) ?? softDecisions(symbols, link.modulation, this.variance);
      this.correct(compare(symbols, reference), count, known !== undefined);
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
