import uPlot from "uplot";
import { HISTORY_SECONDS } from "../protocol.js";
import { element } from "./dom.js";
import { Drawing, type Size } from "./drawing.js";
import { fixed } from "./format.js";
import type { Entry } from "./history.js";
import { colour, FONT } from "./theme.js";

/** At first the plots span this many seconds, so that they fill quickly. */
const SHORTEST_SPAN = 10;

export interface Line {
  readonly colour: () => string;
  readonly dashed?: boolean;
  /** NaN leaves a gap. */
  readonly read: (entry: Entry) => number;
}

export interface Scale {
  readonly log: boolean;
  /** From the least and the greatest value, which are null when there is none. */
  readonly range: (least: number | null, greatest: number | null) => [number, number];
  readonly label: (value: number) => string;
}

function decades(min: number, max: number): number[] {
  const [first, last] = [min, max].map((limit) => Math.round(Math.log10(limit)));
  const step = Math.ceil((last - first) / 6);
  return Array.from(
    { length: Math.floor((last - first) / step) + 1 },
    (_, index) => 10 ** (last - step * index),
  ).reverse();
}

/** The values that get a dot: the latest, and those with no neighbour to draw a line to. */
function loneAndLast({ data }: uPlot, series: number): number[] {
  const values = data[series];
  const has = (index: number) => typeof values[index] === "number";
  return [...values.keys()].filter((at) => has(at) && (at === values.length - 1 || !(has(at - 1) || has(at + 1))));
}

/** Lines over the last minute, with a mark wherever the settings changed. */
export class TimePlot {
  readonly element: HTMLElement;
  private readonly plot: uPlot;
  private readonly drawing: Drawing;
  private readonly lines: readonly Line[];
  private readonly showPoint: () => void;
  private entries: readonly Entry[] = [];

  /** @param onPoint Gets the entry under the pointer, or else the latest. */
  constructor(description: string, lines: readonly Line[], scale: Scale, onPoint: (entry: Entry | undefined) => void) {
    this.element = element("div", { class: "time-plot", role: "img", "aria-label": description });
    this.lines = lines;
    this.showPoint = () => onPoint(this.entries[this.plot?.cursor.idx ?? -1] ?? this.entries.at(-1));
    const axis = {
      font: FONT,
      stroke: () => colour("muted"),
      grid: { stroke: () => colour("grid"), width: 1 },
      ticks: { show: false },
    };
    const splits: uPlot.Axis.Splits | undefined = scale.log ? (_plot, _axis, min, max) => decades(min, max) : undefined;
    const options: uPlot.Options = {
      width: 300,
      height: 100,
      padding: [8, 14, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
      scales: {
        x: { time: false, range: (_, first) => [Math.max(-HISTORY_SECONDS, Math.min(first ?? 0, -SHORTEST_SPAN)), 0] },
        y: { distr: scale.log ? 3 : 1, range: (_, least, greatest) => scale.range(least, greatest) },
      },
      axes: [
        {
          ...axis,
          size: 20,
          gap: 5,
          space: 56,
          incrs: [1, 2, 5, 10, 20, 30],
          values: (_, ticks) => ticks.map((tick) => (tick === 0 ? "now" : fixed(tick, 0, " s"))),
        },
        {
          ...axis,
          size: 40,
          gap: 5,
          space: 24,
          splits,
          filter: (_, ticks) => ticks,
          values: (_, ticks) => ticks.map(scale.label),
        },
      ],
      series: [
        {},
        ...lines.map(({ colour: stroke, dashed }) => ({
          stroke,
          width: dashed ? 1.5 : 2,
          dash: dashed ? [5, 4].map((length) => length * devicePixelRatio) : undefined,
          points: { show: true, size: 5, width: 1, fill: stroke, filter: loneAndLast },
        })),
      ],
      hooks: {
        drawAxes: [(plot) => this.markChanges(plot)],
        setCursor: [this.showPoint],
      },
    };
    this.plot = new uPlot(options, [[], ...lines.map(() => [])], this.element);
    this.drawing = new Drawing(this.element, (size) => this.draw(size));
  }

  show(entries: readonly Entry[]): void {
    this.entries = entries;
    this.drawing.refresh();
    this.showPoint();
  }

  destroy(): void {
    this.plot.destroy();
  }

  private draw({ width, height }: Size): void {
    const { plot, entries } = this;
    const now = entries.at(-1)?.time ?? 0;
    const orGap = (value: number) => (Number.isFinite(value) ? value : null);
    plot.batch(() => {
      if (width !== plot.width || height !== plot.height) plot.setSize({ width, height });
      plot.setData([
        entries.map(({ time }) => time - now),
        ...this.lines.map(({ read }) => entries.map(read).map(orGap)),
      ]);
    });
  }

  private markChanges(plot: uPlot): void {
    const { entries } = this;
    const { top, height } = plot.bbox;
    plot.ctx.save();
    plot.ctx.fillStyle = colour("axis");
    for (let index = 1; index < entries.length; index++) {
      if (entries[index].epoch === entries[index - 1].epoch) continue;
      plot.ctx.fillRect(Math.round(plot.valToPos(plot.data[0][index - 1], "x", true)), top, devicePixelRatio, height);
    }
    plot.ctx.restore();
  }
}
