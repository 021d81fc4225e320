import { KedgeError } from "../config/errors.js";
import { Random } from "../dsp/random.js";
import { product } from "../kernels/complex-algebra.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import { Fading } from "./fading.js";
import type { ChannelSettings, PathSettings } from "./settings.js";

/** The profile ends this many delay spreads after its start, some 30 dB down. */
const LENGTH = 7;
const MOST_TAPS = 1024;

/** The powers of taps one sample apart, which fall exponentially, add up to 1, and have this RMS spread in samples. */
function delayProfile(spread: number): number[] {
  if (spread === 0) return [1];
  const length = Math.ceil(LENGTH * spread) + 1;
  if (length > MOST_TAPS) {
    const most = Math.floor((MOST_TAPS - 1) / LENGTH);
    throw new KedgeError(
      `delaySpread makes ${Math.round(spread)} samples, and the limit is ${most}. It is in seconds.`,
    );
  }
  let [low, high, powers] = [0, 1, [1]];
  while (high - low > 1e-12) {
    const ratio = (low + high) / 2;
    powers = Array.from({ length }, (_, tap) => (ratio ** tap * (1 - ratio)) / (1 - ratio ** length));
    const moment = (order: number) => powers.reduce((sum, power, tap) => sum + power * tap ** order, 0);
    if (moment(2) - moment(1) ** 2 < spread ** 2) low = ratio;
    else high = ratio;
  }
  return powers;
}

/** From one transmit antenna to all receive antennas: taps that fade independently. The first has the line of sight. */
export class DelayLine {
  readonly taps: readonly Fading[];
  /** The latest inputs, newest first from `newest` on, as real and imaginary parts in turn. Each is kept twice. */
  private readonly inputs: Float64Array;
  private newest = 0;

  constructor(channel: ChannelSettings, path: PathSettings, user: number, stream: number, sampleRate: number) {
    this.taps = delayProfile((channel.delaySpread ?? 0) * sampleRate).map((share, tap) => {
      const random = new Random(channel.seed, user, stream + 1, ...(tap > 0 ? [tap] : []));
      return new Fading(channel, path, random, { direct: Number(tap === 0), scattered: share });
    });
    this.inputs = new Float64Array(4 * this.taps.length);
  }

  /** Takes the next input, and adds what then arrives to column `t` of the antennas. */
  add(re: number, im: number, { parts, rows }: ComplexMatrix, t: number): void {
    const { taps, inputs } = this;
    const length = 2 * taps.length;
    const newest = (this.newest + length - 2) % length;
    this.newest = newest;
    inputs[newest] = inputs[newest + length] = re;
    inputs[newest + 1] = inputs[newest + length + 1] = im;
    for (let antenna = 0, to = parts.offset + t; antenna < rows; antenna++, to += 2 * parts.stride) {
      let x = 0;
      let y = 0;
      for (let tap = 0, at = newest; tap < taps.length; tap++, at += 2) {
        const gainRe = taps[tap].re[antenna];
        const gainIm = taps[tap].im[antenna];
        x += gainRe * inputs[at] - gainIm * inputs[at + 1];
        y += gainRe * inputs[at + 1] + gainIm * inputs[at];
      }
      parts.data[to] += x;
      parts.data[to + parts.stride] += y;
    }
  }

  /** Antennas × frequencies, which are in turns per sample. */
  response(frequencies: readonly number[]): ComplexMatrix {
    const { taps } = this;
    const part = (of: "re" | "im") => Array.from(taps[0].re, (_, antenna) => taps.map((tap) => tap[of][antenna]));
    const turns = (of: (angle: number) => number) =>
      taps.map((_, tap) => frequencies.map((f) => of(-2 * Math.PI * f * tap)));
    return product(ComplexMatrix.from(part("re"), part("im")), ComplexMatrix.from(turns(Math.cos), turns(Math.sin)));
  }
}
