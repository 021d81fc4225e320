import { smoothed } from "../smoothing.js";
import type { Size } from "./drawing.js";
import { LevelRange, Surface } from "./surface.js";
import { colour } from "./theme.js";

/** Of a bar, in CSS pixels. */
const WIDEST = 36;

export interface BarStyle {
  readonly fill: string;
  /** Written above the bar, so that its colour need not be told apart. */
  readonly mark?: string;
}

/** Levels in decibels, side by side. */
export class Bars {
  readonly surface: Surface;
  levels: readonly number[] = [];
  private readonly range = new LevelRange();
  private readonly firstNumber: number;

  constructor(description: string, firstNumber: number, styleOf: (index: number) => BarStyle) {
    this.surface = new Surface(description, "bars", (size) => this.draw(size, styleOf));
    this.firstNumber = firstNumber;
  }

  add(levels: readonly number[]): void {
    this.levels = smoothed(this.levels, levels);
    this.range.note(this.levels);
  }

  private draw({ width, height }: Size, styleOf: (index: number) => BarStyle): void {
    const { surface, levels } = this;
    const box = { left: 36, top: 8, width: width - 44, height: height - 28 };
    const yOf = surface.levelAxis(box, this.range.limits);
    const pitch = box.width / levels.length;
    const thickness = Math.min(WIDEST, Math.max(1, 0.72 * pitch));
    const labelEvery = 2 ** Math.max(0, Math.ceil(Math.log2(20 / pitch)));
    for (const [index, level] of levels.entries()) {
      const { fill, mark } = styleOf(index);
      const middle = box.left + (index + 0.5) * pitch;
      surface.context.fillStyle = fill;
      surface.context.fillRect(middle - thickness / 2, yOf(level), thickness, box.top + box.height - yOf(level));
      if (mark) surface.text(mark, middle, Math.max(6, yOf(level) - 7), "center", fill);
      if (index % labelEvery === 0)
        surface.text(`${index + this.firstNumber}`, middle, height - 8, "center", colour("muted"));
    }
  }
}
