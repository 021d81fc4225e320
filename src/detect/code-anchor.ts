import type { Constraints } from "../fec/code.js";
import { Matrix } from "../kernels/matrix.js";
import { padded } from "../kernels/memory.js";
import { CheckGroups, ConstraintCopies } from "../kernels/parity.js";
import { Permutation } from "../kernels/permutation.js";
import type { Coding } from "../link/coding.js";

/** Over-relaxation: anything from 1 to 2 converges, and this is the fastest. */
const RELAXATION = 1.8;

/** What stays the same from burst to burst. */
interface Layout {
  readonly groups: CheckGroups;
  readonly copies: number;
  readonly boxWeights: Matrix;
  /** For each codeword of a burst: from outputs to signed bits in the code's order, and back. */
  readonly maps: { toBits: Permutation; toOutputs: Permutation }[];
}

const layouts = { code: new WeakMap<Coding, Layout>(), box: new WeakMap<Coding, Layout>() };

/** Box copies bring every bit up to the same number of copies, so that one Cholesky factor serves all outputs. */
function layoutOf({ groups, degrees }: Omit<Constraints, "checks">): Layout {
  const copies = degrees.reduce((most, degree) => Math.max(most, degree), 1);
  const boxWeights = Matrix.lasting(1, degrees.length);
  boxWeights.values().set(degrees.map((degree) => copies - degree));
  return { groups, copies, boxWeights, maps: [] };
}

/** Output t's real part is place 2t, and its imaginary part place 2t + 1; each is a signed bit over √2. */
function mapsOf(coding: Coding, codeword: number): Layout["maps"][number] {
  const { places, signature } = coding;
  const stride = padded(places.length / 2);
  const slots = places.map((place) => (place & 1) * stride + (place >> 1));
  const factors = places.map((place) => Math.SQRT2 * coding.coverSign(codeword, place));
  const bits = new Array<number>(2 * stride).fill(0);
  const inverses = new Array<number>(2 * stride).fill(0);
  for (const bit of signature.order) {
    bits[slots[bit]] = bit;
    inverses[slots[bit]] = 1 / factors[bit];
  }
  return { toBits: new Permutation(slots, factors), toOutputs: new Permutation(bits, inverses) };
}

/**
 * ADMM's side of the bargain for one codeword: it pulls a beamformer's outputs towards the relaxed code, under the
 * user's own permutation and cover.
 */
export class CodeAnchor {
  /** How many copies each output has. */
  readonly copies: number;
  /** After a step: for each output, the sum of the values that its copies ask for. Real parts over imaginary parts. */
  readonly wishes: Matrix;
  private readonly state: ConstraintCopies;
  private readonly maps: Layout["maps"][number];

  constructor(coding: Coding, codeword: number, kind: "code" | "box") {
    const { constraints, length } = coding.code;
    const relaxation = () =>
      kind === "code" && constraints
        ? constraints
        : { groups: new CheckGroups([], length), degrees: Array(length).fill(0) };
    const layout = layouts[kind].get(coding) ?? layoutOf(relaxation());
    layouts[kind].set(coding, layout);
    layout.maps[codeword] ??= mapsOf(coding, codeword);
    this.maps = layout.maps[codeword];
    this.copies = layout.copies;
    this.wishes = Matrix.zeros(2, length / 2);
    this.state = new ConstraintCopies(layout.groups, layout.boxWeights);
  }

  /** Moves the copies towards new outputs. Returns how far a bit f ∈ [0, 1] was from a copy of it, at most. */
  step(outputs: Matrix): number {
    this.maps.toBits.apply(outputs, this.state.bits);
    const distance = this.state.step(RELAXATION);
    this.maps.toOutputs.apply(this.state.wishes, this.wishes);
    return distance / 2;
  }
}
