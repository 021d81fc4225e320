import { windowedSinc } from "../dsp/pulse.js";
import { Random } from "../dsp/random.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import { DelayLine } from "./delay-line.js";
import type { Fading } from "./fading.js";
import type { ChannelSettings, PathSettings } from "./settings.js";

/** The interpolator: its taps either side, its Kaiser window, and the steps in a sample. Its error is under −55 dB. */
const REACH = 8;
const SHAPE = 6;
const PHASES = 1024;
/** A user that never falls silent slips back once its clock has drifted this many samples. */
const LARGEST_DRIFT = 64;
/** This many zeros in a row are a silence, and what follows them is a new burst. */
const SILENCE = 8;
/** Moving gains are held for this share of the Doppler period, which leaves an error under −45 dB. */
const DOPPLER_STEP = 0.002;

/** A path reads this many input samples after the one that it is at, and its delay plus as many before. */
export const LOOKAHEAD = LARGEST_DRIFT + REACH + 1;

let interpolatorTaps: Float64Array | undefined;

function interpolator(): Float64Array {
  interpolatorTaps ??= Float64Array.from({ length: 2 * REACH * PHASES }, (_, index) =>
    windowedSinc((index % (2 * REACH)) + 1 - REACH - Math.floor(index / (2 * REACH)) / PHASES, REACH, SHAPE),
  );
  return interpolatorTaps;
}

/** What happens to one user's signal on the way: its clock and delay, its oscillator, and its fading. */
export class UserPath {
  readonly settings: PathSettings;
  private readonly doppler: number;
  private readonly lines: DelayLine[];
  private readonly fadings: Fading[];
  private readonly oscillator: Random;
  private quiet = SILENCE;
  /** Samples since the burst began. Each burst starts on time, and then drifts by the clock error. */
  private elapsed = 0;
  private phase = 0;

  constructor(channel: ChannelSettings, settings: PathSettings, index: number, sampleRate: number) {
    this.settings = settings;
    this.doppler = channel.doppler;
    this.oscillator = new Random(channel.seed, index, 0);
    this.lines = Array.from(
      { length: settings.streams },
      (_, stream) => new DelayLine(channel, settings, index, stream, sampleRate),
    );
    this.fadings = this.lines.flatMap(({ taps }) => taps);
  }

  /** From its next burst on, or at once if its channel moves. */
  setPower(power: number): void {
    for (const fading of this.fadings) fading.setPower(power);
  }

  /**
   * Adds what arrives at each antenna to `output`.
   * @param input The user's streams. Column `first` is sent at the time of the output's first column.
   * @param start That time, in samples.
   */
  addTo(output: ComplexMatrix, input: ComplexMatrix, first: number, start: number, sampleRate: number): void {
    const { delay, clockError, carrierOffset, phaseNoise } = this.settings;
    const turn = (2 * Math.PI * carrierOffset) / sampleRate;
    const jitter = Math.sqrt((2 * Math.PI * phaseNoise) / sampleRate);
    const holdFor = Math.max(1, Math.floor((DOPPLER_STEP * sampleRate) / this.doppler));
    for (let t = 0; t < output.columns; t++) {
      this.watchForBurst(input, first + t - Math.floor(delay) + REACH);
      if (this.doppler > 0 && ((start + t) % holdFor === 0 || t === 0)) {
        const time = (holdFor * Math.floor((start + t) / holdFor)) / sampleRate;
        for (const fading of this.fadings) fading.moveTo(time);
      }
      const drift = (1e-6 * clockError * this.elapsed++) % LARGEST_DRIFT;
      this.phase = (this.phase + turn + (jitter > 0 ? jitter * this.oscillator.gaussian() : 0)) % (2 * Math.PI);
      const steps = (first + t) * PHASES + Math.round((drift - delay) * PHASES);
      for (let stream = 0; stream < input.rows; stream++) this.addSample(output, t, input, stream, steps);
    }
  }

  private watchForBurst(input: ComplexMatrix, column: number): void {
    const silent = input.re(0, column) === 0 && input.im(0, column) === 0;
    if (!silent && this.quiet >= SILENCE) {
      this.elapsed = 0;
      if (this.doppler === 0) for (const fading of this.fadings) fading.redraw();
    }
    this.quiet = silent ? this.quiet + 1 : 0;
  }

  private addSample(output: ComplexMatrix, t: number, input: ComplexMatrix, stream: number, steps: number): void {
    const { data, offset, stride } = input.parts;
    const fraction = steps % PHASES;
    const at = offset + 2 * stream * stride + (steps - fraction) / PHASES;
    let x = fraction === 0 ? data[at] : 0;
    let y = fraction === 0 ? data[at + stride] : 0;
    if (fraction > 0) {
      const taps = interpolator();
      for (let k = 1 - REACH, tap = 2 * REACH * fraction; k <= REACH; k++, tap++) {
        x += taps[tap] * data[at + k];
        y += taps[tap] * data[at + stride + k];
      }
    }
    const [cos, sin] = [Math.cos(this.phase), Math.sin(this.phase)];
    this.lines[stream].add(x * cos - y * sin, x * sin + y * cos, output, t);
  }
}
