import { POINT_SCALE } from "../protocol.js";
import { Surface } from "./surface.js";
import { channelsOf, colour } from "./theme.js";

/** It shows this many points, and the older they are the fainter. */
const PERSISTENCE = 8192;
/** The plot reaches this far either side of zero, for symbols of unit power. */
const REACH = 2.05;
/** Cells of the density along each side. */
const CELLS = 256;
/** How a point is spread over the cells around it. */
const SPOT = [0.25, 0.6, 0.25, 0.6, 1, 0.6, 0.25, 0.6, 0.25];

const density = new Float32Array(CELLS * CELLS);
const image = new ImageData(CELLS, CELLS);
const screen = new OffscreenCanvas(CELLS, CELLS);

/** One user's symbols under one detector, as on a phosphor screen: where more of them fall, it glows more. */
export class Constellation {
  readonly surface: Surface;
  private readonly lane: number;
  private readonly levels: readonly number[];
  private readonly values = new Int16Array(2 * PERSISTENCE);
  private added = 0;

  constructor(description: string, lane: number, levels: readonly number[]) {
    this.surface = new Surface(description, "constellation");
    [this.lane, this.levels] = [lane, levels];
  }

  add(values: Int16Array): void {
    for (const value of values) this.values[this.added++ % this.values.length] = value;
  }

  clear(): void {
    if (this.added === 0) return;
    this.added = 0;
    this.draw();
  }

  /** Calls `visit` for each point that is shown, the oldest first. */
  forEach(visit: (re: number, im: number, age: number) => void): void {
    const { values, added } = this;
    for (let at = Math.max(0, added - values.length); at < added; at += 2) {
      const place = at % values.length;
      visit(values[place] / POINT_SCALE, values[place + 1] / POINT_SCALE, (added - at) / values.length);
    }
  }

  draw(): void {
    const { surface, levels } = this;
    const { context } = surface;
    const { width: size } = surface.clear();
    const pixelOf = (value: number) => (size / 2) * (1 + value / REACH);
    context.fillStyle = colour("well");
    context.fillRect(0, 0, size, size);
    if (this.added === 0) {
      surface.text("No symbols", size / 2, size / 2, "center");
      return;
    }
    for (let index = 1; index < levels.length; index++) {
      const boundary = pixelOf((levels[index - 1] + levels[index]) / 2);
      surface.rule(boundary, 0, boundary, size, colour("grid"));
      surface.rule(0, boundary, size, boundary, colour("grid"));
    }
    this.paintDensity();
    context.drawImage(screen, 0, 0, size, size);
  }

  private paintDensity(): void {
    density.fill(0);
    this.forEach((re, im, age) => {
      const column = Math.round((CELLS / 2) * (1 + re / REACH));
      const row = Math.round((CELLS / 2) * (1 - im / REACH));
      if (Math.min(row, column) < 1 || Math.max(row, column) > CELLS - 2) return;
      const corner = (row - 1) * CELLS + column - 1;
      for (let k = 0; k < 9; k++) density[corner + Math.floor(k / 3) * CELLS + (k % 3)] += SPOT[k] * (1 - age);
    });
    const [own, hot] = [colour(`lane${this.lane}`), colour("ink")].map(channelsOf);
    const { data } = image;
    data.fill(0);
    for (let cell = 0; cell < density.length; cell++) {
      const value = density[cell];
      if (value === 0) continue;
      const heat = (0.85 * value) / (value + 24);
      for (let k = 0; k < 3; k++) data[4 * cell + k] = own[k] + heat * (hot[k] - own[k]);
      data[4 * cell + 3] = (280 * value) / (value + 0.8);
    }
    screen.getContext("2d")?.putImageData(image, 0, 0);
  }
}
