// One metric on a logarithmic scale. Points with no errors have no place on it, and go in a strip underneath.
import { METRIC_NAMES, type Metric } from "../counts.js";
import type { Axis } from "./axis.js";
import { line, marker, type Series } from "./styles.js";
import { element, text, through } from "./svg.js";

export const PANEL = { width: 330, height: 290, left: 62, strip: 22, gap: 6, below: 46 };
/** The bound falls without end. It is followed this many decades under what was measured, or to the least rate. */
const BOUND_DECADES = 2;
const LEAST_RATE = 1e-9;

/** The powers of ten at the bottom and the top. */
function decadesOf(series: readonly Series[], metric: Metric): [number, number] {
  const rates = series.flatMap(({ rows }) => rows.map((row) => row[metric])).filter(({ rate }) => rate > 0);
  const measured = rates.filter(({ low }) => low !== undefined).map(({ rate }) => rate);
  const floor = measured.length > 0 ? Math.min(...measured) / 10 ** BOUND_DECADES : LEAST_RATE;
  const top = Math.ceil(Math.log10(Math.max(0, ...rates.map(({ rate }) => rate)) || 1));
  const lowest = Math.max(floor, Math.min(1, ...rates.map(({ rate }) => rate)));
  return [Math.min(top - 1, Math.floor(Math.log10(lowest))), top];
}

function power(y: number, exponent: number): string {
  const raised = element("tspan", { dy: -5, "font-size": 9 }, String(exponent).replace("-", "−"));
  return element("text", { x: exponent < -9 ? -33 : -28, y: y + 4 }, "10", raised);
}

/** Drawn with its top left corner at the origin. */
export function panel(series: readonly Series[], metric: Metric, axis: Axis, axisLabel: string): string {
  const { width, height, strip, gap } = PANEL;
  const errorless = series.filter(({ rows }) => rows.some((row) => row[metric].high && row[metric].rate === 0));
  const depth = errorless.length > 0 ? height - strip - gap : height;
  const [bottom, top] = decadesOf(series, metric);
  const xOf = (value: number | string) => width * axis.place(value);
  const yOf = (rate: number) => (depth * (top - Math.log10(Math.max(rate, Number.MIN_VALUE)))) / (top - bottom);
  const exponents = Array.from({ length: top - bottom + 1 }, (_, index) => top - index);
  const across = (rate: number) => through([0, yOf(rate)], [width, yOf(rate)]);
  const minor = exponents.slice(1).flatMap((exponent) => [2, 3, 4, 5, 6, 7, 8, 9].map((size) => size * 10 ** exponent));
  const upright = axis.ticks.map(({ value }) => through([xOf(value), 0], [xOf(value), height]));
  const frame = (y: number, size: number) => element("rect", { y, width, height: size, fill: "none", stroke: "#333" });

  const curves = series.map(({ style, rows }) => {
    const points = rows.map((row) => ({ x: xOf(row.x), ...row[metric] })).sort((a, b) => a.x - b.x);
    // A line breaks where it meets a point with no errors.
    const path = points.map(({ x, rate }, index) => {
      return rate > 0 ? through([x, yOf(rate)]).replace("M", points[index - 1]?.rate > 0 ? "L" : "M") : "";
    });
    const seen = points.filter(({ rate }) => rate >= 10 ** bottom);
    const bars = seen.flatMap(({ x, low, high }) => (high ? through([x, yOf(low ?? 0)], [x, yOf(high)]) : []));
    return {
      lines: element("path", { d: bars.join(""), stroke: style.colour, opacity: "0.5" }) + line(path.join(""), style),
      markers: seen.map(({ x, rate }) => marker(x, yOf(rate), style)).join(""),
    };
  });
  // Markers that share a spot in the strip are fanned out.
  const zeros = errorless.flatMap(({ style, rows }) =>
    rows.filter((row) => row[metric].rate === 0).map((row) => ({ x: xOf(row.x), style })),
  );
  const inStrip = zeros.map((zero) => {
    const crowd = zeros.filter(({ x }) => x === zero.x);
    const offset = (crowd.indexOf(zero) - (crowd.length - 1) / 2) / Math.max(2, crowd.length - 1);
    return marker(zero.x + 14 * offset, height - strip / 2 + 10 * offset, zero.style);
  });
  const clip = `${metric}-${depth}`;
  const middle = { "text-anchor": "middle" };
  return [
    element("path", { d: minor.map(across).join(""), stroke: "#f0f0f0" }),
    element("path", {
      d: [...exponents.map((exponent) => across(10 ** exponent)), ...upright].join(""),
      stroke: "#d4d4d4",
    }),
    element("clipPath", { id: clip }, element("rect", { width, height: depth })),
    element("g", { "clip-path": `url(#${clip})` }, ...curves.map(({ lines }) => lines)),
    frame(0, depth),
    ...(zeros.length > 0 ? [frame(height - strip, strip), text(-18, height - strip / 2 + 4, "0"), ...inStrip] : []),
    ...curves.map(({ markers }) => markers),
    ...exponents.map((exponent) => power(yOf(10 ** exponent), exponent)),
    ...axis.ticks.map(({ value, label }) => text(xOf(value), height + 17, label, middle)),
    text(width / 2, height + 37, axisLabel, { ...middle, "font-size": 13 }),
    text(-depth / 2, -38, METRIC_NAMES[metric], { ...middle, "font-size": 13, transform: "rotate(-90)" }),
  ].join("\n");
}
