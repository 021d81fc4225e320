import type { Points, Setup } from "../protocol.js";
import { Constellation } from "./constellation.js";
import { element, write } from "./dom.js";
import { figure } from "./figure.js";
import { count, countsText, fixed, NONE, percent, rateText, withPrefix } from "./format.js";
import { type Entry, type Figures, inShownOrder, roleOf } from "./history.js";

/** The detector that delivered most, with its share if it had help, and then the second. */
function deliverers({ counts: { deliveredBy, delivered } }: Figures): string[] {
  const ranked = Object.entries(deliveredBy).sort((a, b) => b[1] - a[1]);
  if (ranked.length < 2) return [ranked[0]?.[0] ?? NONE];
  const shares = ranked.map(([name, own]) => `${name} ${percent(own / delivered)}`);
  return [shares[0], ranked.length === 2 ? `+ ${ranked[1][0]}` : `+ ${ranked.length - 1} more`, shares.join(", ")];
}

function untried({ counts: { unheard, overlooked, cutShort, dropped } }: Figures): string {
  const total = unheard - overlooked + cutShort + dropped;
  return total > 0 ? `${count(total)} untried` : "";
}

const meanOf = ({ counts }: Figures, key: "sinrSum" | "offsetSum") => counts[key] / (counts.delivered + counts.failed);

/** Each row's name and meaning, and how to get its figure, the small print beside that, and a tooltip. */
const ROWS: readonly [string, string, (figures: Figures) => string[]][] = [
  ["FER", "Codewords that failed, of those tried", ({ fer }) => [rateText(fer), countsText(fer)]],
  ["BER", "Wrong payload bits, while the test pattern is sent", ({ ber }) => [rateText(ber), countsText(ber)]],
  ["Throughput", "Payload delivered", (figures) => [withPrefix(figures.throughput, "bit/s"), untried(figures)]],
  [
    "EVM",
    "RMS distance to the nearest ideal point",
    ({ counts }) => [percent(Math.sqrt(counts.errorSum / counts.points))],
  ],
  ["SINR", "At the detector's output", (figures) => [fixed(meanOf(figures, "sinrSum"), 1, " dB")]],
  ["Offset", "Carrier offset", (figures) => [fixed(meanOf(figures, "offsetSum"), 0, " Hz")]],
  ["Delivered by", "The detector or step that decoded it", deliverers],
];

/** One user: a constellation for each detector, and under them their figures. */
export class UserCard {
  readonly element: HTMLElement;
  private readonly user: number;
  private readonly plots: Constellation[];
  private readonly labels: HTMLElement[];
  /** By row and then by lane. */
  private readonly cells: HTMLElement[][];
  private setup: Setup;

  constructor(setup: Setup, user: number) {
    const { name, sharesPilotWith } = setup.users[user];
    const { lanes, levels } = setup;
    this.setup = setup;
    this.user = user;
    this.plots = lanes.map(
      (own, lane) => new Constellation(`Constellation of ${name}: ${roleOf(lane, own)}`, lane, levels),
    );
    this.labels = lanes.map((_, lane) => element("span", { class: `tag lane${lane}` }));
    this.cells = ROWS.map(() =>
      lanes.map((_, lane) => element("td", { "data-lane": lane }, element("b"), element("small"))),
    );
    const plots = inShownOrder(this.plots).map(([lane, { canvas }]) => element("div", {}, this.labels[lane], canvas));
    const rows = ROWS.map(([label, meaning], row) => {
      const [own, other] = this.cells[row];
      return element("tr", { "data-row": label }, other, element("th", { scope: "row", title: meaning }, label), own);
    });
    this.element = figure({
      title: `User ${name}`,
      note: sharesPilotWith.length > 0 ? `shares its pilot with ${sharesPilotWith.join(", ")}` : "has its own pilot",
      body: [element("div", { class: "pair" }, ...plots), element("table", {}, ...rows)],
      rows: () => this.rows(),
    });
  }

  add(batches: readonly Points[]): void {
    for (const [lane, plot] of this.plots.entries()) plot.add(batches.map((points) => points[lane][this.user]));
  }

  show(setup: Setup, entry: Entry | undefined): void {
    this.setup = setup;
    for (const [lane, own] of setup.lanes.entries()) {
      write(this.labels[lane], `${roleOf(lane, own)} · ${own.detector}`);
      const figures = entry?.figures[lane][this.user];
      // Points that stayed up after the signal had gone would say that all is well.
      if (entry && entry.windowSeconds > 1 && figures?.counts.points === 0) this.plots[lane].clear();
      for (const [row, [, , read]] of ROWS.entries()) {
        const [value, smallPrint = "", tip = smallPrint] = figures ? read(figures) : [NONE];
        const cell = this.cells[row][lane];
        write(cell.children[0], value);
        write(cell.children[1], smallPrint);
        cell.title = tip;
      }
    }
  }

  private rows() {
    const { users, lanes } = this.setup;
    const rows = this.plots.flatMap(({ points }, lane) =>
      points.map((point) => [users[this.user].name, lanes[lane].detector, ...point]),
    );
    return [["user", "detector", "i", "q"], ...rows];
  }
}
