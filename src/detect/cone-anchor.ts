import { Matrix } from "../kernels/matrix.js";
import { type Anchor, OVER_RELAXATION } from "./admm.js";

/**
 * The two norms of the chance-constrained receiver. Each beam w has the outputs (a, b, r₀, r₁), where a and b have one
 * entry for each of w's. Beam i's own response is rᵢ and its crosstalk the other r, and it costs
 *
 *   normWeight·‖(a, crosstalk)‖ + slackWeight·max(0, ‖b‖ + 1 − response),
 *
 * against ½‖output − copy‖². The copies move as in assembly/admm.ts, with a proximal step in place of the projection.
 */
export class ConeAnchor implements Anchor {
  readonly copies = 1;
  readonly wishes: Matrix;
  private readonly size: number;
  private readonly normWeight: number;
  private readonly slackWeight: number;
  /** t, and its proximal point z, for each beam. */
  private readonly points: Float32Array[];
  private readonly nearest: Float32Array[];

  constructor(size: number, normWeight: number, slackWeight: number) {
    this.size = size;
    this.normWeight = normWeight;
    this.slackWeight = slackWeight;
    this.wishes = Matrix.zeros(2, 2 * size + 2);
    const state = Matrix.zeros(4, 2 * size + 2);
    this.points = [state.values(0), state.values(1)];
    this.nearest = [state.values(2), state.values(3)];
  }

  startFrom(outputs: Matrix): void {
    for (const beam of [0, 1]) {
      this.points[beam].set(outputs.values(beam));
      this.nearest[beam].set(outputs.values(beam));
    }
    this.step(outputs);
  }

  step(outputs: Matrix): number {
    return Math.max(this.stepBeam(outputs, 0), this.stepBeam(outputs, 1));
  }

  /** Returns the distance from the outputs to the new copies. */
  private stepBeam(outputs: Matrix, beam: number): number {
    const { size } = this;
    const [response, crosstalk] = [2 * size + beam, 2 * size + 1 - beam];
    const t = this.points[beam];
    const z = this.nearest[beam];
    let [misfit, aEnergy, bEnergy] = [0, 0, 0];
    for (let i = 0; i < t.length; i++) {
      t[i] += OVER_RELAXATION * (outputs.get(beam, i) - z[i]);
      if (i < size || i === crosstalk) aEnergy += t[i] * t[i];
      else if (i !== response) bEnergy += t[i] * t[i];
    }
    // The multiplier that just meets the response, unless that costs more than the slack.
    const shortfall = 1 - t[response];
    const multiplier = Math.min(Math.max((Math.sqrt(bEnergy) + shortfall) / 2, shortfall, 0), this.slackWeight);
    const aShare = shrinkage(aEnergy, this.normWeight);
    const bShare = shrinkage(bEnergy, multiplier);
    for (let i = 0; i < t.length; i++) {
      if (i === response) z[i] = t[i] + multiplier;
      else z[i] = t[i] * (i < size || i === crosstalk ? aShare : bShare);
      this.wishes.set(beam, i, 2 * z[i] - t[i]);
      misfit += (outputs.get(beam, i) - z[i]) ** 2;
    }
    return Math.sqrt(misfit);
  }
}

/** The share of a vector that is left when its length is cut by `amount`. */
function shrinkage(energy: number, amount: number): number {
  return energy > amount * amount ? 1 - amount / Math.sqrt(energy) : 0;
}
