// An output x is Σ cᵢnᵢ over its digits nᵢ. Digit i has dᵢ copies, whose wishes have the mean vᵢ. The digits that are
// nearest to their copies and add up to x are nᵢ = vᵢ + (cᵢ/dᵢ)(x − m)/S, with m = Σ cᵢvᵢ and S = Σ cᵢ²/dᵢ. So the
// beamformer sees one copy m of weight 1/2S, and any variable that is no digit is just the mean of its copies.
import { combine } from "../kernels/algebra.js";
import { ConstraintCopies } from "../kernels/constraint-copies.js";
import { Matrix } from "../kernels/matrix.js";
import { padded } from "../kernels/memory.js";
import { Permutation } from "../kernels/permutation.js";
import type { Coding } from "../link/coding.js";
import { type Anchor, OVER_RELAXATION } from "./admm.js";
import { blockOf, placeOf, type Relaxation, relax } from "./relaxation.js";

/** What stays the same from burst to burst. */
interface Layout extends Relaxation {
  readonly symbols: number;
  readonly boxWeights: Matrix;
  /** For each level of digits, c and d. */
  readonly levels: readonly { size: number; degree: number }[];
  /** 1/2S */
  readonly copies: number;
  /** From the sum of each variable's wishes to their mean. It is left out where the variables are just the outputs. */
  readonly average: Permutation | undefined;
  /** For each block, by its first codeword: from outputs to variables, and from each level of digits back. */
  readonly maps: { toVariables: Permutation; toOutputs: Permutation[] }[];
}

const layouts = { code: new WeakMap<Coding, Layout>(), box: new WeakMap<Coding, Layout>() };

/** Box copies bring all digits of a level up to the same degree, so that one Cholesky factor serves all outputs. */
function layoutOf(coding: Coding, kind: "code" | "box"): Layout {
  const relaxation = relax(coding, kind === "code" ? coding.code.constraints : { checks: [] });
  const { variables, families, digits } = relaxation;
  const { unit, bitsPerAxis } = coding.modulation;
  const held = new Array<number>(variables).fill(0);
  for (const { members } of families) for (const variable of members) held[variable]++;
  const degrees = held.map((count) => Math.max(count, 1));
  const levels = digits.map((row, level) => {
    const degree = row.reduce((most, variable) => Math.max(most, degrees[variable]), 1);
    for (const variable of row) degrees[variable] = degree;
    return { size: (-1) ** level * 2 ** (bitsPerAxis - 1 - level) * unit, degree };
  });
  const boxWeights = Matrix.lasting(1, variables);
  boxWeights.values().set(degrees.map((degree, variable) => degree - held[variable]));
  const copies = 0.5 / levels.reduce((sum, { size, degree }) => sum + size ** 2 / degree, 0);
  const { symbols } = blockOf(coding);
  const shares = degrees.map((degree) => 1 / degree);
  const average = variables > 2 * symbols ? new Permutation([...shares.keys()], shares) : undefined;
  return { ...relaxation, symbols, boxWeights, levels, copies, average, maps: [] };
}

/** A cover bit turns the sign of its own digit, and of those after it. */
function mapsOf(coding: Coding, layout: Layout, codeword: number): Layout["maps"][number] {
  const { variables, digits, levels, copies, symbols } = layout;
  const stride = padded(symbols);
  const zeros = (length: number) => new Array<number>(length).fill(0);
  const [slots, gains] = [zeros(variables), zeros(variables)];
  const signs = new Array<number>(2 * symbols).fill(1);
  const toOutputs = levels.map(({ size, degree }, level) => {
    const [sources, factors] = [zeros(2 * stride), zeros(2 * stride)];
    for (const [output, variable] of digits[level].entries()) {
      const slot = (output & 1) * stride + (output >> 1);
      signs[output] *= coding.coverSign(codeword, placeOf(coding, output, level));
      slots[variable] = slot;
      sources[slot] = variable;
      factors[slot] = (signs[output] * copies * size) / degree;
      gains[variable] = 2 * factors[slot];
    }
    return new Permutation(sources, factors);
  });
  return { toVariables: new Permutation(slots, gains), toOutputs };
}

/**
 * The anchor for one block of codewords. It pulls outputs towards the relaxed code, under the user's own
 * permutation, cover and constellation. Outputs are a row of real parts over a row of imaginary parts.
 */
export class CodeAnchor implements Anchor {
  readonly copies: number;
  readonly wishes: Matrix;
  private readonly state: ConstraintCopies;
  private readonly maps: Layout["maps"][number];
  private readonly average: Permutation | undefined;
  private readonly spareOutputs: Matrix;
  private readonly spareVariables: Matrix;

  /** @param codeword The first of the block. */
  constructor(coding: Coding, codeword: number, kind: "code" | "box") {
    const layout = layouts[kind].get(coding) ?? layoutOf(coding, kind);
    layouts[kind].set(coding, layout);
    layout.maps[codeword] ??= mapsOf(coding, layout, codeword);
    this.maps = layout.maps[codeword];
    this.copies = layout.copies;
    this.average = layout.average;
    this.wishes = Matrix.zeros(2, layout.symbols);
    this.state = new ConstraintCopies(layout.families, layout.boxWeights);
    this.spareOutputs = Matrix.blank(2, layout.symbols);
    this.spareVariables = Matrix.blank(1, layout.variables);
  }

  /** Moves the copies towards new outputs. Returns how far a bit f ∈ [0, 1] was from a copy of it, at most. */
  step(outputs: Matrix): number {
    const { state, wishes, spareOutputs, average } = this;
    const { toVariables, toOutputs } = this.maps;
    if (average) {
      toVariables.apply(combine(outputs, 1, wishes, -1 / this.copies, spareOutputs), state.values);
      combine(average.apply(state.wishes, this.spareVariables), 1, state.values, 1, state.values);
    } else {
      toVariables.apply(outputs, state.values);
    }
    const distance = state.step(OVER_RELAXATION);
    toOutputs[0].apply(state.wishes, wishes);
    for (let level = 1; level < toOutputs.length; level++) {
      combine(wishes, 1, toOutputs[level].apply(state.wishes, spareOutputs), 1, wishes);
    }
    return distance / 2;
  }
}
