import { fromDecibels } from "../dsp/decibels.js";
import { Random } from "../dsp/random.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import type { ChannelSettings } from "./settings.js";

/** What the receiving radio adds, in this order: noise, IQ imbalance, DC, and the converter's rounding and clipping. */
export class FrontEnd {
  /** May be replaced by others with the same antennas. */
  settings: ChannelSettings;
  private readonly antennas: { noise: Random; dcPhase: number }[];

  constructor(settings: ChannelSettings) {
    this.settings = settings;
    this.antennas = Array.from({ length: settings.antennas }, (_, antenna) => {
      const noise = new Random(settings.seed, antenna);
      return { noise, dcPhase: 2 * Math.PI * noise.uniform() };
    });
  }

  /** In place. */
  apply(samples: ComplexMatrix): void {
    const { snr, iqGain, iqPhase, dcOffset, bits, fullScale } = this.settings;
    const deviation = snr === undefined ? 0 : Math.sqrt(fromDecibels(-snr) / 2);
    const [gain, skew] = [10 ** (iqGain / 20), (iqPhase * Math.PI) / 180];
    const [fromQ, fromI] = [gain * Math.cos(skew), gain * Math.sin(skew)];
    for (const [antenna, { noise, dcPhase }] of this.antennas.entries()) {
      const [re, im] = [samples.real(antenna), samples.imaginary(antenna)];
      const [dcI, dcQ] = [dcOffset * Math.cos(dcPhase), dcOffset * Math.sin(dcPhase)];
      for (let t = 0; t < re.length; t++) {
        const i = re[t] + (deviation && deviation * noise.gaussian());
        const q = im[t] + (deviation && deviation * noise.gaussian());
        re[t] = i + dcI;
        im[t] = fromQ * q + fromI * i + dcQ;
      }
      if (bits === undefined) continue;
      quantise(re, bits, fullScale);
      quantise(im, bits, fullScale);
    }
  }
}

/** To the middle of one of 2^bits equal steps between ±fullScale. */
function quantise(values: Float32Array, bits: number, fullScale: number): void {
  const half = 2 ** (bits - 1);
  for (let t = 0; t < values.length; t++) {
    const step = Math.max(-half, Math.min(Math.floor((values[t] / fullScale) * half), half - 1));
    values[t] = ((step + 0.5) / half) * fullScale;
  }
}
