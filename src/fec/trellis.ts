import { countOnes } from "./bits.js";

/** An output that is not sent. */
export const PUNCTURED = -1;

/** No LLR counts for more, so that a product of a few probabilities stays within double precision. */
const SUREST = 60;
/** No state is ever quite ruled out, so that evidence which fits no path still leaves a number. */
const LEAST_WEIGHT = 1e-120;

/**
 * The paths of a shift register that starts and ends at zero. An edge is the register's contents, newest bit highest:
 * its low bits are the state that it leaves, its high bits the one that it enters, and output j is its parity under
 * generator j. A recursive encoder takes the same paths, with its feedback as the generator of the systematic output.
 */
export class Trellis {
  readonly generators: readonly number[];
  readonly memory: number;
  readonly steps: number;
  /** The variable that each output of each step is, or PUNCTURED. */
  readonly variables: readonly number[];
  /** For each edge, its outputs as the bits of a number. */
  private readonly labels: Uint8Array;
  /** For each step, a number for each state, and one for each label. */
  private readonly forward: Float64Array;
  private readonly weights: Float64Array;
  private readonly backward: Float64Array;
  private readonly masses: Float64Array;

  constructor(generators: readonly number[], variables: readonly number[]) {
    this.generators = generators;
    this.memory = memoryOf(generators);
    this.steps = variables.length / generators.length;
    this.variables = variables;
    this.labels = Uint8Array.from({ length: 2 << this.memory }, (_, edge) =>
      generators.reduce((label, generator, output) => label | ((countOnes(edge & generator) & 1) << output), 0),
    );
    this.forward = new Float64Array((this.steps + 1) << this.memory);
    this.weights = new Float64Array(this.steps << generators.length);
    this.backward = new Float64Array(2 << this.memory);
    this.masses = new Float64Array(1 << generators.length);
  }

  /** The same trellis on variables that are numbered `offset` higher. */
  shifted(offset: number): Trellis {
    const variables = this.variables.map((variable) => (variable === PUNCTURED ? variable : variable + offset));
    return offset === 0 ? this : new Trellis(this.generators, variables);
  }

  /** Sets the variables along one path. `input` gives the bit that enters at each step, until the tail's zeros. */
  walk(input: (step: number, state: number) => number, bits: Uint8Array): Uint8Array {
    const { memory, steps, variables, labels } = this;
    const outputs = this.generators.length;
    for (let step = 0, state = 0; step < steps; step++) {
      const edge = (step < steps - memory ? input(step, state) << memory : 0) | state;
      for (let output = 0; output < outputs; output++) {
        const variable = variables[step * outputs + output];
        if (variable !== PUNCTURED) bits[variable] = (labels[edge] >> output) & 1;
      }
      state = edge >> 1;
    }
    return bits;
  }

  /** Viterbi's algorithm: the bits that enter along the likeliest path, given an LLR for each output of each step. */
  likeliestInputs(llrs: ArrayLike<number>): Uint8Array {
    const { memory, steps, labels, forward: costs, masses: labelCosts } = this;
    const outputs = this.generators.length;
    const states = 1 << memory;
    const choices = new Uint8Array(steps * states);
    costs.fill(Infinity, 1, states);
    costs[0] = 0;
    for (let step = 0, row = 0; step < steps; step++, row += states) {
      labelCosts[0] = 0;
      for (let output = 0, known = 1; output < outputs; output++, known *= 2) {
        const llr = llrs[step * outputs + output];
        for (let label = 0; label < known; label++) labelCosts[known + label] = labelCosts[label] + llr;
      }
      for (let state = 0; state < states; state++) {
        const from = row + ((2 * state) & (states - 1));
        const even = costs[from] + labelCosts[labels[2 * state]];
        const odd = costs[from + 1] + labelCosts[labels[2 * state + 1]];
        choices[row + state] = Number(odd < even);
        costs[row + states + state] = Math.min(even, odd);
      }
    }
    const inputs = new Uint8Array(steps);
    for (let step = steps - 1, state = 0; step >= 0; step--) {
      inputs[step] = state >> (memory - 1);
      state = (2 * state + choices[step * states + state]) & (states - 1);
    }
    return inputs;
  }

  /**
   * The BCJR algorithm. It weighs every path by its likelihood, which makes a unit flow, and returns for each output of
   * each step the odds of the flow's carrying a 0 there.
   */
  odds(llrs: ArrayLike<number>, out: Float64Array = new Float64Array(this.variables.length)): Float64Array {
    this.weighLabels(llrs);
    this.sweepForward();
    const { labels, forward, weights, backward, masses } = this;
    const outputs = this.generators.length;
    const states = 1 << this.memory;
    backward.fill(0);
    backward[0] = 1;
    for (let step = this.steps - 1, later = 0, scale = 1; step >= 0; step--, later ^= states) {
      const row = step << outputs;
      let total = 0;
      for (let label = 0; label < masses.length; label++) masses[label] = 0;
      for (let state = 0; state < states; state++) {
        const zeroIn = weights[row + labels[state]] * backward[later + (state >> 1)] * scale;
        const oneIn = weights[row + labels[states + state]] * backward[later + ((states + state) >> 1)] * scale;
        const reach = forward[step * states + state];
        masses[labels[state]] += reach * zeroIn;
        masses[labels[states + state]] += reach * oneIn;
        backward[(later ^ states) + state] = zeroIn + oneIn + LEAST_WEIGHT;
        total += zeroIn + oneIn + LEAST_WEIGHT;
      }
      scale = 1 / total;
      for (let output = 0; output < outputs; output++) {
        let zero = LEAST_WEIGHT;
        let one = LEAST_WEIGHT;
        for (let label = 0; label < masses.length; label++) {
          if ((label >> output) & 1) one += masses[label];
          else zero += masses[label];
        }
        out[step * outputs + output] = zero / one;
      }
    }
    return out;
  }

  private weighLabels(llrs: ArrayLike<number>): void {
    const { weights } = this;
    const outputs = this.generators.length;
    for (let step = 0; step < this.steps; step++) {
      const row = step << outputs;
      weights[row] = 1;
      for (let output = 0, known = 1; output < outputs; output++, known *= 2) {
        const one = Math.exp(-Math.max(-SUREST, Math.min(llrs[step * outputs + output], SUREST)));
        const zero = 1 / (1 + one);
        for (let label = row; label < row + known; label++) {
          weights[label] *= zero;
          weights[label + known] = weights[label] * one;
        }
      }
    }
  }

  private sweepForward(): void {
    const { labels, forward, weights } = this;
    const outputs = this.generators.length;
    const states = 1 << this.memory;
    forward.fill(0, 1, states);
    forward[0] = 1;
    for (let step = 0, row = 0, scale = 1; step < this.steps; step++, row += states) {
      let total = 0;
      for (let state = 0; state < states; state++) {
        const from = row + ((2 * state) & (states - 1));
        const even = forward[from] * weights[(step << outputs) + labels[2 * state]];
        const odd = forward[from + 1] * weights[(step << outputs) + labels[2 * state + 1]];
        const reach = (even + odd) * scale + LEAST_WEIGHT;
        forward[row + states + state] = reach;
        total += reach;
      }
      scale = 1 / total;
    }
  }
}

/** The bits of state: one fewer than the longest generator has. */
export function memoryOf(generators: readonly number[]): number {
  return 31 - Math.clz32(Math.max(...generators));
}
