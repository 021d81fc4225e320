import { SettingError } from "../config/settings.js";
import { Fft } from "../kernels/fft.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import type { OfdmDescription } from "./schema.js";

const range = (count: number) => Array.from({ length: count }, (_, index) => index);

/**
 * Where an OFDM burst's symbols lie in frequency and time. Its grid is the burst's symbols in sent order, pilot first,
 * cut into runs of one for each subcarrier. Each run is one OFDM symbol, and zeros fill up the last.
 */
export class OfdmLayout {
  readonly fftSize: number;
  readonly prefix: number;
  readonly subcarriers: number;
  readonly tileWidth: number;
  /** Each subcarrier's frequency, in subcarrier spacings. */
  readonly bins: readonly number[];
  /** How many runs are the pilot's. */
  readonly pilotRuns: number;
  /** When each run is sent, in OFDM symbols. */
  readonly times: readonly number[];
  private readonly inverse: Fft;

  /** @param lengths The data symbols on each stream, for each user. */
  constructor(waveform: OfdmDescription, pilotSymbols: number, lengths: readonly number[]) {
    const dataSymbols = Math.max(...lengths);
    check(waveform, pilotSymbols, dataSymbols);
    const { fftSize, cyclicPrefix, subcarriers, tileWidth, pilotSpacing } = waveform;
    this.fftSize = fftSize;
    this.prefix = cyclicPrefix;
    this.subcarriers = subcarriers;
    this.tileWidth = tileWidth;
    this.bins = range(subcarriers).map((index) => index - subcarriers / 2 + Number(index >= subcarriers / 2));
    this.pilotRuns = pilotSymbols / subcarriers;
    const dataRuns = Math.ceil(dataSymbols / subcarriers);
    // The pilot ends before any user falls silent.
    const fewestRuns = Math.ceil(Math.min(...lengths) / subcarriers);
    const pilotTimes = range(this.pilotRuns).map((run) => Math.min(run * pilotSpacing, fewestRuns + run));
    this.times = [...pilotTimes, ...range(this.pilotRuns + dataRuns).filter((time) => !pilotTimes.includes(time))];
    this.inverse = new Fft(
      fftSize,
      range(this.symbolSamples).map((sample) => cyclicPrefix - sample),
    );
  }

  get symbolSamples(): number {
    return this.fftSize + this.prefix;
  }

  get burstSamples(): number {
    return this.times.length * this.symbolSamples;
  }

  /** The length of the grid. */
  get cells(): number {
    return this.times.length * this.subcarriers;
  }

  /** One OFDM symbol with its prefix, for each row of values on the subcarriers. */
  symbolOf(run: ComplexMatrix): ComplexMatrix {
    const half = this.subcarriers / 2;
    const spectrum = ComplexMatrix.zeros(run.rows, this.fftSize);
    spectrum.slice(this.fftSize - half).copyFrom(run.slice(0, half));
    spectrum.slice(1, half).copyFrom(run.slice(half));
    return this.inverse.apply(spectrum);
  }

  /** A burst's samples, from its symbols in sent order. */
  modulate(symbols: ComplexMatrix): ComplexMatrix {
    const { subcarriers, symbolSamples } = this;
    const grid = ComplexMatrix.zeros(symbols.rows, this.cells);
    grid.slice(0, symbols.columns).copyFrom(symbols);
    const samples = ComplexMatrix.blank(symbols.rows, this.burstSamples);
    for (const [run, time] of this.times.entries()) {
      const symbol = this.symbolOf(grid.slice(run * subcarriers, subcarriers));
      samples.slice(time * symbolSamples, symbolSamples).copyFrom(symbol);
    }
    return samples;
  }
}

function check(waveform: OfdmDescription, pilotSymbols: number, dataSymbols: number): void {
  const { fftSize, cyclicPrefix, subcarriers, tileWidth } = waveform;
  function need(holds: boolean, path: string, problem: string): void {
    if (!holds) throw new SettingError(path.split("."), problem);
  }
  need(
    4 * cyclicPrefix <= fftSize,
    "waveform.cyclicPrefix",
    `This must be at most a quarter of fftSize, ${fftSize / 4}, not ${cyclicPrefix}.`,
  );
  need(
    subcarriers % 4 === 0 && subcarriers < fftSize,
    "waveform.subcarriers",
    `This must be a multiple of 4 under fftSize, ${fftSize}, not ${subcarriers}.`,
  );
  need(tileWidth <= subcarriers, "waveform.tileWidth", `This must be at most the ${subcarriers} subcarriers.`);
  need(
    pilotSymbols % subcarriers === 0 && pilotSymbols > subcarriers,
    "frame.pilotSymbols",
    `The pilot must fill two or more whole OFDM symbols: ${2 * subcarriers}, ${3 * subcarriers} and so on, not ${pilotSymbols}.`,
  );
  need(
    dataSymbols >= subcarriers,
    "frame.codewords",
    `These make ${dataSymbols} symbols, too few to fill the ${subcarriers} subcarriers once.`,
  );
}
