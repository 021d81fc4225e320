// Canvases that stay sharp at any size, and axes to draw on them.
import { element } from "./dom.js";
import { Drawing, type Size } from "./drawing.js";
import { fixed } from "./format.js";
import { colour, FONT } from "./theme.js";

/** The least distance between an axis's levels, in CSS pixels. */
const TICK_SPACING = 24;

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export class Surface {
  readonly canvas: HTMLCanvasElement;
  readonly context: CanvasRenderingContext2D;
  readonly drawing: Drawing;

  /** @param draw Draws on the blank canvas, in CSS pixels. */
  constructor(description: string, className: string, draw: (size: Size) => void) {
    this.canvas = element("canvas", { class: className, role: "img", "aria-label": description });
    this.context = this.canvas.getContext("2d") as CanvasRenderingContext2D;
    this.drawing = new Drawing(this.canvas, (size) => {
      this.clear(size);
      draw(size);
    });
  }

  rule(x: number, y: number, toX: number, toY: number, style: string): void {
    this.context.fillStyle = style;
    this.context.fillRect(Math.round(x), Math.round(y), Math.max(1, toX - x), Math.max(1, toY - y));
  }

  text(text: string, x: number, y: number, align: CanvasTextAlign, style = colour("muted")): void {
    Object.assign(this.context, { font: FONT, textAlign: align, textBaseline: "middle", fillStyle: style });
    this.context.fillText(text, x, y);
  }

  /** Draws a grid with decibels to its left. Returns the function from a level to its height on the canvas. */
  levelAxis(box: Box, { min, max }: LevelRange["limits"]): (level: number) => number {
    const yOf = (value: number) => box.top + box.height * Math.max(0, Math.min((max - value) / (max - min), 1));
    for (const tick of roundTicks(min, max, box.height / TICK_SPACING)) {
      this.rule(box.left, yOf(tick), box.left + box.width, yOf(tick), colour("grid"));
      this.text(fixed(tick, 0), box.left - 6, yOf(tick), "right");
    }
    return yOf;
  }

  private clear({ width, height }: Size): void {
    const { canvas, context } = this;
    const [across, down] = [width, height].map((size) => Math.max(1, Math.round(size * devicePixelRatio)));
    if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, width, height);
  }
}

/** About `count` round values between two limits. */
export function roundTicks(min: number, max: number, count: number): number[] {
  const rough = (max - min) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const first = Math.ceil(min / step);
  return Array.from({ length: Math.floor(max / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** Limits in decibels that hold the levels, in steps of ten. They narrow only now and then, so the plot stays still. */
export class LevelRange {
  private seen: { low: number; high: number }[] = [];

  /** Levels this far below the highest are off the scale. */
  private static readonly DEEPEST = 80;

  note(levels: Iterable<number>): void {
    const finite = [...levels].filter(Number.isFinite);
    if (finite.length > 0)
      this.seen = [...this.seen.slice(-40), { low: Math.min(...finite), high: Math.max(...finite) }];
  }

  get limits(): { min: number; max: number } {
    if (this.seen.length === 0) return { min: -40, max: 0 };
    const max = 10 * Math.ceil(Math.max(...this.seen.map(({ high }) => high)) / 10 + 0.05);
    const min = 10 * Math.floor(Math.min(...this.seen.map(({ low }) => low)) / 10 - 0.2);
    return { min: Math.max(Math.min(min, max - 20), max - LevelRange.DEEPEST), max };
  }
}
