import { POINT_SCALE } from "../protocol.js";
import { element } from "./dom.js";
import { Drawing, type Size } from "./drawing.js";
import { blend, channelsOf, paletteOf } from "./palette.js";
import { colour } from "./theme.js";

/** It shows this many points, and the older they are the fainter. */
const PERSISTENCE = 8192;
/** The plot reaches this far either side of zero, for symbols of unit power. */
const REACH = 2.05;
/** The canvas has a pixel for each cell of the density: the screen's own, up to this many along a side. */
const MOST_CELLS = 320;
/** A point's share in the cells beside it, and in those at its corners. */
const BESIDE = 0.45;
const CORNER = 0.15;
/** The palette has this many shades for each point in a cell, up to this many points. */
const SHADES_PER_POINT = 16;
const DENSEST = 128;

const density = new Float32Array(MOST_CELLS ** 2);
const palettes = new Map<string, Uint32Array>();

/** From the background through the lane's colour and on towards the ink's, as the density rises. */
function phosphorOf(lane: number): Uint32Array {
  const colours = [colour("well"), colour(`lane${lane}`), colour("ink")];
  const [well, own, hot] = colours.map(channelsOf);
  const palette =
    palettes.get(`${colours}`) ??
    paletteOf(DENSEST * SHADES_PER_POINT, (shade) => {
      const points = shade / SHADES_PER_POINT;
      const glow = blend(own, hot, (0.85 * points) / (points + 24));
      return blend(well, glow, Math.min(1, (1.1 * points) / (points + 0.8)));
    });
  palettes.set(`${colours}`, palette);
  return palette;
}

function shade(pixels: Uint32Array, palette: Uint32Array): void {
  const last = palette.length - 1;
  for (let cell = 0; cell < pixels.length; cell++)
    if (density[cell] > 0) pixels[cell] = palette[Math.min(Math.ceil(SHADES_PER_POINT * density[cell]), last)];
}

/** One user's symbols under one detector, as on a phosphor screen: where more of them fall, it glows more. */
export class Constellation {
  readonly canvas: HTMLCanvasElement;
  private readonly drawing: Drawing;
  private readonly lane: number;
  private readonly levels: readonly number[];
  private readonly values = new Int16Array(2 * PERSISTENCE);
  private image: ImageData | undefined;
  private added = 0;

  constructor(description: string, lane: number, levels: readonly number[]) {
    this.canvas = element("canvas", { class: "constellation empty", role: "img", "aria-label": description });
    this.drawing = new Drawing(this.canvas, (size) => this.draw(size));
    this.lane = lane;
    this.levels = levels;
  }

  add(batches: readonly Int16Array[]): void {
    const { values, added } = this;
    for (const batch of batches) for (const value of batch) values[this.added++ % values.length] = value;
    if (this.added > added) this.refresh();
  }

  clear(): void {
    if (this.added === 0) return;
    this.added = 0;
    this.refresh();
  }

  /** Those that are shown, the oldest first. */
  get points(): [re: number, im: number][] {
    const { values, added } = this;
    const first = Math.max(0, added - values.length);
    const part = (at: number) => values[(first + at) % values.length] / POINT_SCALE;
    return Array.from({ length: (added - first) / 2 }, (_, point) => [part(2 * point), part(2 * point + 1)]);
  }

  private refresh(): void {
    this.canvas.classList.toggle("empty", this.added === 0);
    this.drawing.refresh();
  }

  private draw({ width }: Size): void {
    const { canvas } = this;
    const cells = Math.max(1, Math.min(Math.round(width * devicePixelRatio), MOST_CELLS));
    if (this.image?.width !== cells) {
      this.image = new ImageData(cells, cells);
      canvas.width = cells;
      canvas.height = cells;
    }
    const pixels = new Uint32Array(this.image.data.buffer);
    const palette = phosphorOf(this.lane);
    pixels.fill(palette[0]);
    if (this.added > 0) this.ruleBoundaries(pixels, cells);
    this.gatherDensity(cells);
    shade(pixels, palette);
    canvas.getContext("2d", { alpha: false })?.putImageData(this.image, 0, 0);
  }

  private ruleBoundaries(pixels: Uint32Array, cells: number): void {
    const { levels } = this;
    const [grid] = paletteOf(1, () => channelsOf(colour("grid")));
    for (let index = 1; index < levels.length; index++) {
      const line = Math.round((cells / 2) * (1 + (levels[index - 1] + levels[index]) / 2 / REACH));
      pixels.fill(grid, line * cells, (line + 1) * cells);
      for (let row = 0; row < cells; row++) pixels[row * cells + line] = grid;
    }
  }

  private gatherDensity(cells: number): void {
    const { values, added } = this;
    const scale = cells / (2 * REACH * POINT_SCALE);
    density.fill(0, 0, cells ** 2);
    for (let at = Math.max(0, added - values.length); at < added; at += 2) {
      const column = Math.round(cells / 2 + scale * values[at % values.length]);
      const row = Math.round(cells / 2 - scale * values[(at + 1) % values.length]);
      if (Math.min(row, column) < 1 || Math.max(row, column) > cells - 2) continue;
      const weight = 1 - (added - at) / values.length;
      const middle = row * cells + column;
      for (let cell = middle - cells; cell <= middle + cells; cell += cells) {
        const either = weight * (cell === middle ? BESIDE : CORNER);
        density[cell - 1] += either;
        density[cell] += cell === middle ? weight : weight * BESIDE;
        density[cell + 1] += either;
      }
    }
  }
}
