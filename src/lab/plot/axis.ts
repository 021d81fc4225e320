export interface Axis {
  /** From a value to its share of the way along. */
  place(value: number | string): number;
  readonly ticks: readonly { value: number | string; label: string }[];
}

/** Each end leaves this share free, so that no marker sits on the frame. */
const MARGIN = 0.04;
const MOST_TICKS = 9;

const numberTick = (value: number) => ({ value, label: String(Number(value.toPrecision(10))).replace("-", "−") });
const upTo = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

function between(low: number, high: number, value: number): number {
  return high > low ? MARGIN + ((1 - 2 * MARGIN) * (value - low)) / (high - low) : 0.5;
}

function roundSteps(low: number, high: number): number[] {
  if (low === high) return [low];
  const decade = 10 ** Math.floor(Math.log10((high - low) / MOST_TICKS));
  const step = decade * ([1, 2, 5].find((size) => (high - low) / (size * decade) < MOST_TICKS) ?? 10);
  return upTo(Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)).map((index) => index * step);
}

function logSteps(low: number, high: number): number[] {
  const decades = upTo(Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))).map((power) => Number(`1e${power}`));
  const steps = decades.flatMap((decade) => (high / low > 500 ? [decade] : [decade, 2 * decade, 5 * decade]));
  const inside = steps.filter((value) => value >= low && value <= high);
  return inside.length > 1 ? inside : roundSteps(low, high);
}

/** Numbers go by their size, and anything else by its turn. */
export function axisFor(all: readonly (number | string)[], logarithmic: boolean): Axis {
  const values = [...new Set(all)];
  if (!values.every((value) => typeof value === "number")) {
    const ticks = values.map((value) => ({ value, label: String(value) }));
    return { ticks, place: (value) => (values.indexOf(value) + 0.5) / values.length };
  }
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const warp = logarithmic ? Math.log : Number;
  const place = (value: number | string) => between(warp(low), warp(high), warp(Number(value)));
  // A few short values that leave each other room are their own ticks.
  const places = values.map(place).sort((a, b) => a - b);
  const roomy = places.every((at, index) => index === 0 || at - places[index - 1] > 1 / (MOST_TICKS + 3));
  const own = roomy && values.every((value) => String(value).length <= 5);
  return { place, ticks: (own ? values : (logarithmic ? logSteps : roundSteps)(low, high)).map(numberTick) };
}
