// The constraint half of ADMM, on signed variables s = 1 − 2f ∈ [−1, 1].
import { Matrix } from "./matrix.js";
import { finish, padded, read, write } from "./memory.js";
import { wasm } from "./wasm.js";

/** Local constraints of one kind, each with its own copy of the variables that it holds. */
export interface ConstraintFamily {
  /** The variable of each copy. */
  readonly members: readonly number[];
  /** How many floats the copies and their duals take. They start as zeros. */
  readonly stateSize: number;
  /**
   * Moves every copy and its dual, and adds what each asks for to `wishes`.
   * @returns The largest distance from a variable to a copy of it, before the move.
   */
  step(values: Matrix, state: Matrix, relaxation: number, wishes: Matrix): number;
}

/** The copies of one solve: those of each family, and one in the box with a weight of its own for each variable. */
export class ConstraintCopies {
  /** The caller writes the variables here before each step. A spare one for idle lanes follows the padded row. */
  readonly values: Matrix;
  /** After a step: for each variable, the weighted sum of the values that its copies ask for. */
  readonly wishes: Matrix;
  private readonly families: readonly ConstraintFamily[];
  private readonly states: readonly Matrix[];
  private readonly boxWeights: Matrix;
  private readonly boxState: Matrix;

  constructor(families: readonly ConstraintFamily[], boxWeights: Matrix) {
    const width = padded(boxWeights.columns);
    this.values = Matrix.zeros(1, width + 1);
    this.wishes = Matrix.zeros(1, width + 1);
    this.families = families;
    this.states = families.map(({ stateSize }) => Matrix.zeros(1, stateSize));
    this.boxWeights = boxWeights.clone();
    this.boxState = Matrix.zeros(1, 2 * width);
  }

  /** Moves every copy and its dual. Returns the largest distance from a variable to a copy of it, before the move. */
  step(relaxation: number): number {
    const { values, wishes, families, boxWeights } = this;
    const state = write(this.boxState);
    let distance = wasm.stepBox(read(values), read(boxWeights), boxWeights.columns, state, relaxation, write(wishes));
    finish();
    for (let index = 0; index < families.length; index++) {
      distance = Math.max(distance, families[index].step(values, this.states[index], relaxation, wishes));
    }
    return distance;
  }
}
