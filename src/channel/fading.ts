import { fromDecibels } from "../dsp/decibels.js";
import type { Random } from "../dsp/random.js";
import type { ChannelSettings, PathSettings } from "./settings.js";

/** Rays in Clarke's model, for each antenna: enough for a Rayleigh envelope and the Jakes spectrum. */
const RAYS = 16;

/** How much of the line of sight, and of the scattered power, a path has when it is the only one. */
const WHOLE = { direct: 1, scattered: 1 };

/** The gains from one transmit antenna to each receive antenna of a half-wavelength line. */
export class Fading {
  readonly re: Float64Array;
  readonly im: Float64Array;
  private readonly settings: ChannelSettings;
  private readonly random: Random;
  private readonly shares: typeof WHOLE;
  private direct = 0;
  private scattered = 0;
  /** The line of sight's phase at the first antenna, and its step to the next. */
  private readonly phase: number;
  private readonly phaseStep: number;
  private readonly rays: { frequency: number; phase: number }[][];

  constructor(settings: ChannelSettings, { power, angle }: PathSettings, random: Random, shares = WHOLE) {
    const { antennas, doppler } = settings;
    const turn = () => 2 * Math.PI * random.uniform();
    this.re = new Float64Array(antennas);
    this.im = new Float64Array(antennas);
    this.settings = settings;
    this.random = random;
    this.shares = shares;
    this.setPower(power);
    this.phase = angle === undefined ? turn() : 0;
    this.phaseStep = Math.PI * Math.sin(angle === undefined ? turn() : (angle * Math.PI) / 180);
    // Each ray comes from its own slice of a half circle, so that their Doppler shifts spread evenly.
    const ray = (_: unknown, index: number) => ({
      frequency: 2 * Math.PI * doppler * Math.cos((Math.PI * (index + random.uniform())) / RAYS),
      phase: turn(),
    });
    this.rays = Array.from({ length: doppler > 0 ? antennas : 0 }, () => Array.from({ length: RAYS }, ray));
    this.redraw();
  }

  /** It shows when the gains are next drawn or moved. */
  setPower(power: number): void {
    const { fading, ricianFactor } = this.settings;
    const directShare = { rayleigh: 0, rician: 1 / (1 + fromDecibels(-ricianFactor)), none: 1 }[fading];
    this.direct = Math.sqrt(power * directShare * this.shares.direct);
    this.scattered = Math.sqrt(power * (1 - directShare) * this.shares.scattered);
  }

  /** Draws the scattered part anew. */
  redraw(): void {
    for (let antenna = 0; antenna < this.re.length; antenna++) {
      this.re[antenna] = Math.SQRT1_2 * this.random.gaussian();
      this.im[antenna] = Math.SQRT1_2 * this.random.gaussian();
    }
    this.colour();
  }

  /** Sets the scattered part to what its moving rays give at this time, in seconds. */
  moveTo(time: number): void {
    for (const [antenna, rays] of this.rays.entries()) {
      this.re[antenna] = 0;
      this.im[antenna] = 0;
      for (const { frequency, phase } of rays) {
        this.re[antenna] += Math.cos(frequency * time + phase) / Math.sqrt(RAYS);
        this.im[antenna] += Math.sin(frequency * time + phase) / Math.sqrt(RAYS);
      }
    }
    this.colour();
  }

  /** Gives independent unit gains the correlation ρ^|i − j|, then their power and the line of sight. */
  private colour(): void {
    const { re, im } = this;
    const { correlation } = this.settings;
    const own = Math.sqrt(1 - correlation ** 2);
    for (let antenna = 1; antenna < re.length; antenna++) {
      re[antenna] = correlation * re[antenna - 1] + own * re[antenna];
      im[antenna] = correlation * im[antenna - 1] + own * im[antenna];
    }
    for (let antenna = 0; antenna < re.length; antenna++) {
      const angle = this.phase + antenna * this.phaseStep;
      re[antenna] = this.scattered * re[antenna] + this.direct * Math.cos(angle);
      im[antenna] = this.scattered * im[antenna] + this.direct * Math.sin(angle);
    }
  }
}
