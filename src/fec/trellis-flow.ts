// A unit flow through a trellis, as a constraint for ADMM: eqs. 6 and 7 of Wang's paper on NOMA.
//
// Its copy z of the outputs must be the mean of some flow. Each flow that weighs the paths by exp(½θᵀs) is one, and BCJR
// finds its mean z(θ). The Euclidean projection of t minimises ½‖z − t‖², and θ += η(t − z(θ)) is mirror descent towards
// it. One such step is taken for each of ADMM's. So the flow is never written out edge by edge, it is always feasible,
// and news crosses the whole trellis in every iteration.
import type { ConstraintFamily } from "../kernels/constraint-copies.js";
import type { Matrix } from "../kernels/matrix.js";
import { countOnes } from "./bits.js";
import { PUNCTURED, type Trellis } from "./trellis.js";

/** η times the weight of an impulse's response. Two paths that far apart are what the descent could swing between. */
const STEP = 1.25;

/**
 * θ would grow for as long as the flow is pressed against its bounds, so it is scaled back to this. A linear program then
 * ends 0.2% short of its optimum.
 */
const LARGEST_TILT = 55;

export class TrellisFlow implements ConstraintFamily {
  readonly members: readonly number[];
  /** Three rows with an entry for each output of each step: t, z and θ. */
  readonly stateSize: number;
  private readonly trellis: Trellis;
  private readonly rate: number;
  private readonly odds: Float64Array;

  constructor(trellis: Trellis) {
    this.trellis = trellis;
    this.members = trellis.variables.filter((variable) => variable !== PUNCTURED);
    this.stateSize = 3 * trellis.variables.length;
    this.rate = STEP / trellis.generators.reduce((weight, generator) => weight + countOnes(generator), 0);
    this.odds = new Float64Array(trellis.variables.length);
  }

  step(values: Matrix, state: Matrix, relaxation: number, wishes: Matrix): number {
    const { variables } = this.trellis;
    const count = variables.length;
    const [points, copies, tilts] = [0, 1, 2].map((row) => state.slice(row * count, count).values());
    let distance = 0;
    let largest = 0;
    for (let i = 0; i < count; i++) {
      if (variables[i] === PUNCTURED) continue;
      const gap = values.get(0, variables[i]) - copies[i];
      distance = Math.max(distance, Math.abs(gap));
      points[i] += relaxation * gap;
      tilts[i] += this.rate * (points[i] - copies[i]);
      largest = Math.max(largest, Math.abs(tilts[i]));
    }
    if (largest > LARGEST_TILT) for (let i = 0; i < count; i++) tilts[i] *= LARGEST_TILT / largest;
    const odds = this.trellis.odds(tilts, this.odds);
    for (let i = 0; i < count; i++) {
      if (variables[i] === PUNCTURED) continue;
      copies[i] = (odds[i] - 1) / (odds[i] + 1);
      wishes.data[wishes.offset + variables[i]] += 2 * copies[i] - points[i];
    }
    return distance;
  }
}
