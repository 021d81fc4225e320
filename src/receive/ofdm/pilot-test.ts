import { shareThreshold } from "../../dsp/statistics.js";
import { columnEnergies } from "../../kernels/algebra.js";
import { correlateRows, energy, stacked, times } from "../../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../../kernels/matrix.js";
import { rotate } from "../../kernels/symbols.js";
import type { Link } from "../../link/link.js";
import type { OfdmLayout } from "../../link/ofdm.js";
import { orthonormalise } from "../pilot-fit.js";
import { delayed } from "./ramp.js";

/** In samples, from the whole lag at which a path peaks. */
const DELAYS = [-0.5, 0, 0.5];

/** The first OFDM symbol of a pilot's first stream, without its prefix and with unit energy. */
export function templateOf(layout: OfdmLayout, pilot: ComplexMatrix, delay = 0): ComplexMatrix {
  const run = delayed(layout, pilot.band(0).slice(0, layout.subcarriers), delay);
  const body = layout.symbolOf(run).slice(layout.prefix);
  return times(body, 1 / Math.sqrt(energy(body) || 1));
}

/**
 * The single carrier's exact test, on one path: the share of a pilot that a least-squares mix of the beams reproduces.
 * The mix nulls the other senders, which a pilot on few subcarriers can't outweigh by its length.
 */
export class PilotTest {
  private readonly layout: OfdmLayout;
  private readonly falseAlarmRate: number;
  /** For each pilot, a row for each delay. */
  private readonly templates: readonly ComplexMatrix[];
  private readonly thresholds: number[] = [];

  constructor(link: Link, layout: OfdmLayout, falseAlarmRate: number) {
    this.layout = layout;
    this.falseAlarmRate = falseAlarmRate;
    this.templates = link.pilots.map((pilot) => stacked(DELAYS.map((by) => templateOf(layout, pilot, by))).keep());
  }

  /** @param carrier In subcarriers. */
  at(beams: ComplexMatrix, lag: number, pilot: number, carrier: number): { share: number; threshold: number } {
    const { fftSize, subcarriers } = this.layout;
    const window = beams.slice(lag, fftSize);
    const correlations = correlateRows(window, rotate(this.templates[pilot], 0, carrier / fftSize));
    const shares = columnEnergies(orthonormalise(window, correlations).parts).values();
    // Others' data lies wholly in the band, so it has only as many dimensions as there are subcarriers.
    this.thresholds[beams.rows] ??= shareThreshold(beams.rows, subcarriers, this.falseAlarmRate);
    return { share: Math.max(...shares) || 0, threshold: this.thresholds[beams.rows] };
  }
}
