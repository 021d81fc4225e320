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

function clippingText({ clipped }: ArrayView): string {
  const clipping = clipped.filter((share) => share > 0).length;
  return clipping > 0 ? `▲ ${clipping} clipping, up to ${percent(Math.max(...clipped))}` : "none clipping";
}

export class ArraySection {
  readonly elements: HTMLElement[];
  private readonly spectrum = new Spectrum();
  private readonly powers = new Bars("Power on each antenna", 0, (antenna) =>
    this.view?.clipped[antenna] ? { fill: colour("bad"), mark: "▲" } : { fill: colour("array") },
  );
  private readonly eigenvalues = new Bars("Eigenvalues of the covariance", 1, (index) => ({
    fill: colour(index < (this.view?.sources ?? 0) ? "array" : "axis"),
  }));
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

  add(views: readonly ArrayView[]): void {
    const { spectrum, powers, eigenvalues, notes } = this;
    for (const view of views) {
      this.view = view;
      spectrum.add(view);
      powers.add(view.powers);
      eigenvalues.add(view.eigenvalues);
    }
    if (!this.view || views.length === 0) return;
    for (const { surface } of [spectrum, powers, eigenvalues]) surface.drawing.refresh();
    write(notes.powers, `dB, ${clippingText(this.view)}`);
    write(notes.eigenvalues, `dB, ${this.view.sources} above the noise`);
  }

  showSync(entries: readonly Entry[]): void {
    this.entries = entries;
    this.sync.show(entries);
  }

  destroy(): void {
    this.sync.destroy();
  }
}
