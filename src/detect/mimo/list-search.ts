// A breadth-first search that keeps the K best vectors at each step, for when there are too many to try them all.
//
// With S = (Q + I)⁻¹ and μ = Sb, x costs (x − μ)ᵀS⁻¹(x − μ) − ‖x‖² and a constant. That is a Gaussian's exponent, so it is
// a sum of one square for each entry, given those before it. The entry that is surest, given those, goes next.
import { smallestFirst } from "../../dsp/select.js";
import { Batch } from "../../kernels/batch.js";
import { Matrix } from "../../kernels/matrix.js";
import { LEAST_LOADING, UNIT_POWER_LOADING } from "./linear.js";
import type { MimoModel } from "./model.js";

/** A level that no vector on the list has is taken to cost this much more than the worst of them, in nats. */
const UNSEEN_COST = 1;

interface Ordering {
  readonly order: readonly number[];
  /** At each step, the cost of a squared surprise, and how far each earlier surprise moves the mean. */
  readonly precisions: Float64Array;
  readonly shifts: Float64Array;
}

function orderEntries(inverse: Batch, time: number): Ordering {
  const size = inverse.rows;
  const spread = new Float64Array(size * size);
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) spread[i * size + j] = inverse.get(i, j, time);
  const open = [...Array(size).keys()];
  const ordering = { order: [] as number[], precisions: new Float64Array(size), shifts: new Float64Array(size * size) };
  for (let step = 0; step < size; step++) {
    const next = open.reduce((best, i) => (spread[i * (size + 1)] < spread[best * (size + 1)] ? i : best));
    open.splice(open.indexOf(next), 1);
    ordering.order.push(next);
    ordering.precisions[step] = 1 / spread[next * (size + 1)];
    for (const i of open) {
      const shift = spread[i * size + next] * ordering.precisions[step];
      ordering.shifts[i * size + step] = shift;
      for (const j of open) spread[i * size + j] -= shift * spread[next * size + j];
    }
  }
  return ordering;
}

class List {
  count = 1;
  readonly costs: Float64Array;
  /** For each step and survivor, the child that it was: parent·levels + level. */
  private readonly history: Int32Array;
  /** For each vector, how far each entry so far lay from its mean. The second is for the next step. */
  private surprises: Float64Array;
  private spare: Float64Array;
  private readonly childCosts: Float64Array;
  private readonly means: Float64Array;
  private readonly children: Int32Array;
  private readonly levels: readonly number[];
  private readonly size: number;

  constructor(width: number, size: number, levels: readonly number[]) {
    this.costs = new Float64Array(width);
    this.history = new Int32Array(size * width);
    this.surprises = new Float64Array(width * size);
    this.spare = new Float64Array(width * size);
    this.childCosts = new Float64Array(width * levels.length);
    this.means = new Float64Array(width);
    this.children = new Int32Array(width * levels.length);
    this.levels = levels;
    this.size = size;
  }

  /** Tries each level of the next entry after each vector, and keeps the best. */
  extend(step: number, { order, precisions, shifts }: Ordering, mean: number, loading: number): void {
    const { size, levels, costs, childCosts, children, means, surprises, spare } = this;
    const row = order[step] * size;
    let count = 0;
    for (let parent = 0; parent < (step === 0 ? 1 : this.count); parent++) {
      let centre = mean;
      for (let j = 0; j < step; j++) centre += shifts[row + j] * surprises[parent * size + j];
      means[parent] = centre;
      for (let level = 0; level < levels.length; level++, count++) {
        const own = precisions[step] * (levels[level] - centre) ** 2 - loading * levels[level] ** 2;
        childCosts[count] = own + (step === 0 ? 0 : costs[parent]);
        children[count] = count;
      }
    }
    this.count = Math.min(count, costs.length);
    smallestFirst(children, count, childCosts, this.count);
    for (let vector = 0; vector < this.count; vector++) {
      const child = children[vector];
      const parent = (child / levels.length) | 0;
      for (let j = 0; j < step; j++) spare[vector * size + j] = surprises[parent * size + j];
      spare[vector * size + step] = levels[child % levels.length] - means[parent];
      costs[vector] = childCosts[child];
      this.history[step * costs.length + vector] = child;
    }
    this.surprises = spare;
    this.spare = surprises;
  }

  /** Lowers each cell of a column of costs to that of the best vector on the list that has that level. */
  tabulate({ order }: Ordering, least: Float32Array): void {
    const { size, levels, costs, history } = this;
    for (let vector = 0; vector < this.count; vector++) {
      for (let step = size - 1, at = vector; step >= 0; step--) {
        const child = history[step * costs.length + at];
        const cell = order[step] * levels.length + (child % levels.length);
        least[cell] = Math.min(least[cell], costs[vector]);
        at = (child / levels.length) | 0;
      }
    }
  }
}

/** As `searchAll` with no priors, but among the `width` best vectors that the search finds. */
export function searchList(model: MimoModel, levels: readonly number[], width: number): Matrix {
  const { size, times } = model;
  const loading = UNIT_POWER_LOADING + LEAST_LOADING * model.strength;
  const inverse = model.gram.inverse(Batch.constant(size, loading));
  const means = inverse.apply(model.matched);
  const list = new List(width, size, levels);
  const least = Matrix.blank(size * levels.length, times);
  const column = new Float32Array(least.rows);
  let ordering = orderEntries(inverse, 0);
  for (let time = 0; time < times; time++) {
    if (time > 0 && !inverse.shared) ordering = orderEntries(inverse, time);
    for (let step = 0; step < size; step++) list.extend(step, ordering, means.get(ordering.order[step], time), loading);
    list.tabulate(ordering, column.fill(Math.max(...list.costs.subarray(0, list.count)) + UNSEEN_COST));
    for (let row = 0; row < least.rows; row++) least.set(row, time, column[row]);
  }
  return least;
}
