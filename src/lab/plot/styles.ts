import type { Row } from "../results.js";
import { element } from "./svg.js";

/** Okabe and Ito's colours, which colour-blind readers can tell apart, and three more in place of their yellow. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#6a3d9a", "#8c613c", "#9aa000"];
const REFERENCE_COLOURS: Record<string, string | undefined> = { limit: "#000", bound: "#808080" };
const DASHES = [undefined, "7 3", "2 2.5", "9 3 2 3", "4 4", "12 4"];
/** A circle, a square, a triangle, a diamond, a triangle on its tip, and triangles on their sides. */
const MARKERS = [
  "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
  "m-3.1-3.1h6.2v6.2h-6.2z",
  "m0-4.5l4 7.2h-8z",
  "m0-4.4l4 4.4l-4 4.4l-4-4.4z",
  "m0 4.5l4-7.2h-8z",
  "m4.5 0l-7.2 4v-8z",
  "m-4.5 0l7.2 4v-8z",
];

export interface Style {
  readonly colour: string;
  readonly dashes?: string | undefined;
  readonly marker: string;
  readonly hollow?: boolean;
}

export interface Series {
  readonly style: Style;
  readonly rows: readonly Row[];
}

export interface LegendEntry {
  readonly label: string;
  readonly style: Style;
}

const pick = <Item>(items: readonly Item[], index: number): Item => items[index % items.length];

export function line(path: string, { colour, dashes }: Style): string {
  return element("path", { d: path, fill: "none", stroke: colour, "stroke-width": 1.6, "stroke-dasharray": dashes });
}

export function marker(x: number, y: number, { colour, marker: shape, hollow }: Style): string {
  return element("path", {
    d: `M${x.toFixed(1)} ${y.toFixed(1)}${shape}`,
    fill: hollow ? "#fff" : colour,
    stroke: colour,
  });
}

/** Colour and shape tell the receivers apart, and dashes the cases. With one receiver, they all go to the cases. */
export function arrange(rows: readonly Row[]): { series: Series[]; legends: LegendEntry[][] } {
  const [labels, cases] = [rows.map(({ label }) => label), rows.map((row) => row.case)].map((all) => [...new Set(all)]);
  const byCase = labels.length === 1 && cases.length > 1;
  function styleOf(label: string, which: number): Style {
    const detector = rows.find((row) => row.label === label)?.detector ?? "";
    const index = byCase ? which : labels.indexOf(label);
    return {
      colour: (!byCase && REFERENCE_COLOURS[detector]) || pick(COLOURS, index),
      dashes: pick(DASHES, which),
      marker: pick(MARKERS, index),
      hollow: which % 2 === 1,
    };
  }
  const series = labels.flatMap((label) =>
    cases.map((name, which) => ({
      style: styleOf(label, which),
      rows: rows.filter((row) => row.label === label && row.case === name),
    })),
  );
  const receivers = labels.map((label) => ({ label, style: styleOf(label, 0) }));
  if (cases.length === 1) return { series, legends: [receivers] };
  if (byCase)
    return {
      series,
      legends: [cases.map((name, which) => ({ label: `${labels[0]}, ${name}`, style: styleOf(labels[0], which) }))],
    };
  const plain = { colour: "#333", marker: MARKERS[0] };
  return {
    series,
    legends: [receivers, cases.map((label, which) => ({ label, style: { ...styleOf("", which), ...plain } }))],
  };
}
