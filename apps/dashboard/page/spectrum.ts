import type { ArrayView } from "../protocol.js";
import { smoothed } from "../smoothing.js";
import type { Size } from "./drawing.js";
import { figure } from "./figure.js";
import { withPrefix } from "./format.js";
import { blend, channelsOf, paletteOf } from "./palette.js";
import { type Box, LevelRange, roundTicks, Surface } from "./surface.js";
import { colour } from "./theme.js";

/** The waterfall's rows. */
const ROWS = 96;
/** With room for fewer frequencies than this, only 0 Hz might be labelled. */
const FEWEST_TICKS = 5;
/** Stops along viridis, whose lightness rises evenly. */
const STOPS = ["#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"].map(channelsOf);

const SHADES = 256;
const PALETTE = paletteOf(SHADES, (shade) => {
  const place = (shade / SHADES) * (STOPS.length - 1);
  const [below, above] = STOPS.slice(Math.floor(place));
  return blend(below, above, place % 1);
});

/** The spectrum, and under it the waterfall on the same frequency axis. */
export class Spectrum {
  readonly surface = new Surface("Spectrum and waterfall", "spectrum", (size) => this.draw(size));
  private readonly range = new LevelRange();
  private trace: readonly number[] = [];
  /** The newest first. */
  private spectra: Float32Array[] = [];
  private sampleRate = 1;

  readonly element = figure({
    title: "Spectrum and waterfall",
    note: "dB",
    body: [this.surface.canvas],
    rows: () => [
      ["frequency_hz", "mean_db", ...this.spectra.map((_, age) => `row_${age}_db`)],
      ...this.trace.map((level, bin) => [
        (bin / this.trace.length - 0.5) * this.sampleRate,
        level,
        ...this.spectra.map((spectrum) => spectrum[bin]),
      ]),
    ],
  });

  add({ spectrum, sampleRate }: ArrayView): void {
    this.trace = smoothed(this.trace, spectrum);
    this.spectra = [spectrum, ...this.spectra.slice(0, ROWS - 1)];
    this.sampleRate = sampleRate;
    this.range.note(this.trace);
  }

  private draw({ width, height }: Size): void {
    const { surface, trace, sampleRate } = this;
    const { context } = surface;
    const upper = { left: 36, top: 8, width: width - 58, height: Math.round(0.42 * height) };
    const top = upper.top + upper.height + 8;
    const lower = { ...upper, top, height: height - top - 20 };
    const { min, max } = this.range.limits;
    const yOf = surface.levelAxis(upper, { min, max });
    if (trace.length === 0) return;
    for (const tick of roundTicks(-0.48 * sampleRate, 0.48 * sampleRate, Math.max(FEWEST_TICKS, width / 75))) {
      const x = upper.left + upper.width * (0.5 + tick / sampleRate);
      surface.rule(x, upper.top, x, upper.top + upper.height, colour("grid"));
      surface.text(withPrefix(tick, "Hz"), x, height - 8, "center");
    }
    const line = new Path2D();
    for (const [bin, level] of trace.entries())
      line.lineTo(upper.left + (upper.width * bin) / (trace.length - 1), yOf(level));
    Object.assign(context, {
      strokeStyle: colour("array"),
      fillStyle: colour("array"),
      lineWidth: 1.5,
      lineJoin: "round",
    });
    context.stroke(line);
    line.lineTo(upper.left + upper.width, yOf(min));
    line.lineTo(upper.left, yOf(min));
    context.globalAlpha = 0.15;
    context.fill(line);
    context.globalAlpha = 1;
    this.drawScale(upper);
    this.drawWaterfall(lower, min, max);
  }

  /** The waterfall's colours, against the spectrum's own axis. */
  private drawScale({ left, top, width, height }: Box): void {
    const { context } = this.surface;
    const gradient = context.createLinearGradient(0, top + height, 0, top);
    for (const [index, stop] of STOPS.entries()) gradient.addColorStop(index / (STOPS.length - 1), `rgb(${stop})`);
    context.fillStyle = gradient;
    context.fillRect(left + width + 6, top, 8, height);
  }

  private drawWaterfall({ left, top, width, height }: Box, min: number, max: number): void {
    const bins = this.trace.length;
    const image = new ImageData(bins, ROWS);
    const pixels = new Uint32Array(image.data.buffer);
    for (const [row, spectrum] of this.spectra.entries()) {
      for (let bin = 0; bin < bins; bin++) {
        const shade = Math.floor((SHADES * (spectrum[bin] - min)) / (max - min)) || 0;
        pixels[row * bins + bin] = PALETTE[Math.max(0, Math.min(shade, SHADES - 1))];
      }
    }
    const rows = new OffscreenCanvas(bins, ROWS);
    rows.getContext("2d")?.putImageData(image, 0, 0);
    const { context } = this.surface;
    context.fillStyle = colour("well");
    context.fillRect(left, top, width, height);
    context.drawImage(rows, left, top, width, height);
  }
}
