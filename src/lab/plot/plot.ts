import type { Results } from "../results.js";
import type { Scenario } from "../scenario.js";
import { axisFor } from "./axis.js";
import { PANEL, panel } from "./panel.js";
import { arrange, type LegendEntry, line, marker } from "./styles.js";
import { element, text, through, title, widthOf } from "./svg.js";

const FONT_SIZE = 12;
const TITLE_SIZE = 14;
const MARGIN = 14;
const LEGEND = { row: 19, between: 12, key: 34, gap: 8 };
const AXIS_LABELS: Record<string, string | undefined> = {
  "channel.snr": "SNR (dB)",
  "channel.antennas": "Antennas",
  "data-sir": "SIR of the data (dB)",
  "pilot-sir": "SIR of the pilot (dB)",
};

function axisLabel({ plot, sweep }: Scenario): string {
  const setting = [sweep.setting].flat().join(", ");
  return plot.label ?? AXIS_LABELS[plot.axis] ?? AXIS_LABELS[setting] ?? setting;
}

function legendOf(groups: readonly LegendEntry[][]): { markup: string; width: number; height: number } {
  let [markup, width, y] = ["", 0, 0];
  for (const entries of groups) {
    for (const { label, style } of entries) {
      markup += line(through([0, y + 6], [LEGEND.key, y + 6]), style) + marker(LEGEND.key / 2, y + 6, style);
      markup += text(LEGEND.key + LEGEND.gap, y + 10, label);
      width = Math.max(width, LEGEND.key + LEGEND.gap + widthOf(label, FONT_SIZE));
      y += LEGEND.row;
    }
    y += LEGEND.between;
  }
  return { markup, width, height: y };
}

/** The results as a standalone SVG figure: a panel for each metric, and a legend beside them. */
export function plot({ scenario, rows, complete }: Results): string {
  const { series, legends } = arrange(rows);
  const axis = axisFor(
    rows.map(({ x }) => x),
    scenario.plot.axis === "log",
  );
  const { metrics } = scenario.plot;
  const heading = scenario.title ?? "";
  const top = MARGIN + (heading ? 2 * TITLE_SIZE : 0);
  const pitch = PANEL.left + PANEL.width + MARGIN;
  const legend = legendOf(legends);
  const width =
    Math.max(metrics.length * pitch + legend.width, PANEL.left + widthOf(heading, TITLE_SIZE), 600) + MARGIN;
  const height = top + Math.max(PANEL.height + PANEL.below, legend.height) + 2 * MARGIN;
  const at = (x: number, markup: string) => element("g", { transform: `translate(${x + 0.5} ${top + 0.5})` }, markup);
  const { errors, frames } = scenario.stop;
  const note =
    `Simulated${complete ? "" : ", and not yet finished"}: each point runs to ${errors} lost codewords or ` +
    `${frames.toLocaleString("en-US")} frames. Bars are 95% intervals.`;
  const size = { width: Math.ceil(width), height, viewBox: `0 0 ${Math.ceil(width)} ${height}` };
  const font = { "font-family": "Helvetica, Arial, sans-serif", "font-size": FONT_SIZE, fill: "#222" };
  const parts = [
    title(heading || "Error rates"),
    element("rect", { width: "100%", height: "100%", fill: "#fff" }),
    text(PANEL.left, MARGIN + TITLE_SIZE, heading, { "font-size": TITLE_SIZE, "font-weight": "bold" }),
    ...metrics.map((metric, index) => at(index * pitch + PANEL.left, panel(series, metric, axis, axisLabel(scenario)))),
    at(metrics.length * pitch, legend.markup),
    text(PANEL.left, height - MARGIN + 2, note, { "font-size": 10, fill: "#666" }),
  ];
  return `${element("svg", { xmlns: "http://www.w3.org/2000/svg", role: "img", ...size, ...font }, `\n${parts.join("\n")}\n`)}\n`;
}
