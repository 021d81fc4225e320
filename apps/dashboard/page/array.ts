// What the antennas hear, and how near the pilot search comes to its threshold.
import type { ArrayView } from "../protocol.js";
import { Bars } from "./bars.js";
import { element, heading, write } from "./dom.js";
import { figure } from "./figure.js";
import { fixed, percent } from "./format.js";
import type { Entry } from "./history.js";
import { Spectrum } from "./spectrum.js";
import { colour } from "./theme.js";
import { type Line, type Scale, TimePlot } from "./time-plot.js";

const SYNC_SCALE: Scale = { log: false, range: () => [0, 1], label: (share) => fixed(share, 2) };
const SYNC_LINES: readonly Line[] = [
  { colour: () => colour("muted"), dashed: true, read: ({ sync }) => sync?.threshold ?? Number.NaN },
  { colour: () => colour("array"), read: ({ sync }) => sync?.share ?? Number.NaN },
];

function syncText(entry: Entry | undefined): string {
  if (!entry?.sync) return "the share of the pilot found";
  const { share, threshold } = entry.sync;
  return `${entry.bursts > 0 ? "weakest" : "best miss"} ${fixed(share, 2)}, threshold ${fixed(threshold, 2)}`;
}

export class ArraySection {
  readonly elements: HTMLElement[];
  private readonly spectrum = new Spectrum();
  private readonly powers = new Bars("Power on each antenna", 0);
  private readonly eigenvalues = new Bars("Eigenvalues of the covariance", 1);
  private readonly notes = { powers: element("span"), eigenvalues: element("span"), sync: element("span") };
  private readonly sync = new TimePlot("Sync metric over time", SYNC_LINES, SYNC_SCALE, (entry) =>
    write(this.notes.sync, syncText(entry)),
  );
  private view: ArrayView | undefined;
  private entries: readonly Entry[] = [];

  constructor() {
    const { powers, eigenvalues, notes } = this;
    const figures = [
      figure({
        title: "Power by antenna",
        note: notes.powers,
        body: [powers.surface.canvas],
        rows: () => [
          ["antenna", "power_db", "clipped_share"],
          ...powers.levels.map((level, antenna) => [antenna, level, this.view?.clipped[antenna]]),
        ],
      }),
      figure({
        title: "Eigenvalues",
        note: notes.eigenvalues,
        body: [eigenvalues.surface.canvas],
        rows: () => [["rank", "eigenvalue_db"], ...eigenvalues.levels.map((level, index) => [index + 1, level])],
      }),
      figure({
        title: "Sync metric",
        note: notes.sync,
        body: [this.sync.element],
        rows: () => [
          ["time_s", "bursts", "share", "threshold"],
          ...this.entries.map(({ time, bursts, sync }) => [time, bursts, sync?.share, sync?.threshold]),
        ],
      }),
    ];
    this.elements = [heading("The array"), element("div", { class: "grid" }, this.spectrum.element, ...figures)];
  }

  add(view: ArrayView): void {
    this.view = view;
    this.spectrum.add(view);
    this.powers.add(view.powers);
    this.eigenvalues.add(view.eigenvalues);
  }

  drawViews(): void {
    const { clipped = [], sources = 0 } = this.view ?? {};
    const clipping = clipped.filter((share) => share > 0).length;
    this.spectrum.draw();
    this.powers.draw((antenna) =>
      clipped[antenna] > 0 ? { fill: colour("bad"), mark: "▲" } : { fill: colour("array") },
    );
    this.eigenvalues.draw((index) => ({ fill: colour(index < sources ? "array" : "axis") }));
    if (!this.view) return;
    write(
      this.notes.powers,
      clipping > 0 ? `dB, ▲ ${clipping} clipping, up to ${percent(Math.max(...clipped))}` : "dB, none clipping",
    );
    write(this.notes.eigenvalues, `dB, ${sources} above the noise`);
  }

  drawSync(entries: readonly Entry[]): void {
    this.entries = entries;
    this.sync.draw(entries);
  }

  destroy(): void {
    this.sync.destroy();
  }
}
