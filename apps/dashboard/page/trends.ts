// One user's error rates and throughput over time.
import type { Setup } from "../protocol.js";
import { element, heading, write } from "./dom.js";
import { figure } from "./figure.js";
import { countsText, NONE, percent, powerOfTen, rateOf, withPrefix } from "./format.js";
import { type Entry, type Figures, inShownOrder, roleOf, WINDOW_SECONDS } from "./history.js";
import { colour } from "./theme.js";
import { type Scale, TimePlot } from "./time-plot.js";

interface Quantity {
  readonly title: string;
  readonly scale: Scale;
  /** For the solid line and for the dashed one. */
  readonly measured: (figures: Figures) => number;
  readonly bound: (figures: Figures) => number;
  readonly text: (figures: Figures) => string;
  readonly columns: readonly string[];
  readonly cells: (figures: Figures) => number[];
}

const decadeBelow = (value: number) => 10 ** Math.floor(Math.log10(value));

function errorRate(title: string, key: "fer" | "ber", floor: number): Quantity {
  const measured = (figures: Figures) => (figures[key].errors > 0 ? rateOf(figures[key]) : Number.NaN);
  const bound = (figures: Figures) => (figures[key].errors > 0 ? Number.NaN : rateOf(figures[key]));
  const range: Scale["range"] = (least) => [decadeBelow(Math.min(least ?? 1, floor)), 1];
  return {
    title,
    scale: { log: true, range, label: (value) => powerOfTen(Math.round(Math.log10(value))) },
    measured,
    bound,
    text: (figures) => countsText(figures[key]) || NONE,
    columns: ["errors", key === "fer" ? "codewords" : "bits", key, "upper_bound"],
    cells: (figures) => [figures[key].errors, figures[key].trials, measured(figures), bound(figures)],
  };
}

const THROUGHPUT: Quantity = {
  title: "Throughput",
  scale: {
    log: true,
    range(least, greatest) {
      const top = 10 * decadeBelow(greatest ?? 1e4);
      return [Math.min(decadeBelow(least ?? top), top / 100), top];
    },
    label: (value) => withPrefix(value),
  },
  measured: ({ throughput }) => throughput || Number.NaN,
  bound: () => Number.NaN,
  text: ({ throughput }) => withPrefix(throughput, "bit/s"),
  columns: ["codewords", "payload_bits", "bits_per_second"],
  cells: ({ counts, throughput }) => [counts.delivered, counts.payloadBits, throughput],
};

const QUANTITIES = [errorRate("Frame error rate", "fer", 1e-3), errorRate("Bit error rate", "ber", 1e-5), THROUGHPUT];

export class Trends {
  readonly elements: HTMLElement[];
  private readonly plots: TimePlot[] = [];
  private readonly note = element("p", { class: "note" });
  private entries: readonly Entry[] = [];
  private setup: Setup;
  private user = 0;

  constructor(setup: Setup) {
    this.setup = setup;
    const choices = setup.users.map(({ name }, user) => {
      const radio = element("input", { type: "radio", name: "user" });
      radio.checked = user === this.user;
      radio.addEventListener("change", () => {
        this.user = user;
        this.show(this.setup, this.entries);
      });
      return element("label", {}, radio, element("span", {}, name));
    });
    const chooser = element("div", { class: "segments", role: "radiogroup", "aria-label": "User to plot" }, ...choices);
    const figures = QUANTITIES.map((quantity) => this.figureOf(quantity));
    this.elements = [heading("Over time, for user", chooser, this.note), element("div", { class: "grid" }, ...figures)];
  }

  show(setup: Setup, entries: readonly Entry[]): void {
    this.setup = setup;
    this.entries = entries;
    const share = entries.at(-1)?.sampledShare ?? 1;
    const sampled = setup.lanes[1]?.sampled && share < 0.995;
    const sampling = sampled ? ` ${setup.lanes[1].detector} sees ${percent(share)} of the bursts.` : "";
    write(this.note, `Each figure covers ${WINDOW_SECONDS} s. Dashed or <: no errors, so the 95% bound.${sampling}`);
    for (const plot of this.plots) plot.show(entries);
  }

  destroy(): void {
    for (const plot of this.plots) plot.destroy();
  }

  private figureOf({ title, scale, measured, bound, text, columns, cells }: Quantity): HTMLElement {
    const lanes = inShownOrder(this.setup.lanes).map(([lane]) => lane);
    const figuresOf = (entry: Entry, lane: number) => entry.figures[lane][this.user];
    const keys = lanes.map((lane) => element("span", { class: `lane${lane}` }));
    const owner = element("span");
    const lines = lanes.flatMap((lane) =>
      [measured, bound].map((read) => ({
        colour: () => colour(`lane${lane}`),
        dashed: read === bound,
        read: (entry: Entry) => read(figuresOf(entry, lane)),
      })),
    );
    const plot = new TimePlot(`${title} over time`, lines, scale, (entry) => {
      write(owner, `of user ${this.setup.users[this.user].name}`);
      for (const [place, lane] of lanes.entries())
        write(keys[place], `${roleOf(lane, this.setup.lanes[lane])}: ${entry ? text(figuresOf(entry, lane)) : NONE}`);
    });
    this.plots.push(plot);
    const rows = () => [
      ["time_s", "window_s", "user", "lane", ...columns],
      ...this.entries.flatMap((entry) =>
        lanes.map((lane) => {
          const names = [this.setup.users[this.user].name, lane === 0 ? "receiver" : "comparison"];
          return [entry.time, entry.windowSeconds, ...names, ...cells(figuresOf(entry, lane))];
        }),
      ),
    ];
    return figure({ title, note: owner, body: [element("p", { class: "key" }, ...keys), plot.element], rows });
  }
}
