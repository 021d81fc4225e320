// The kernels that work on parity checks, four at a time: min-sum, and the projection for ADMM.
import { Matrix } from "./matrix.js";
import { finish, padded, read, readWords, write } from "./memory.js";
import { wasm } from "./wasm.js";

/** How many unfinished groups a check is offered to before it starts its own. More fills lanes no better. */
const OPEN_GROUPS = 32;

function groupChecks(checks: readonly (readonly number[])[]): (readonly number[])[][] {
  const groups: (readonly number[])[][] = [];
  let open: { members: (readonly number[])[]; variables: Set<number> }[] = [];
  for (const check of checks.filter((candidate) => candidate.length > 0)) {
    let group = open.find(
      ({ members, variables }) => members[0].length === check.length && !check.some((bit) => variables.has(bit)),
    );
    if (!group) {
      group = { members: [], variables: new Set() };
      groups.push(group.members);
      open.push(group);
    }
    group.members.push(check);
    for (const bit of check) group.variables.add(bit);
    open = open.filter(({ members }) => members.length < 4).slice(-OPEN_GROUPS);
  }
  return groups;
}

/**
 * Parity checks in groups of four that have equal weight and share no variable, so that one SIMD instruction updates
 * all four. A lane with no check points at a spare variable, just past the padded row of real ones.
 */
export class CheckGroups {
  /** The width of a row of variables, the spare one included. */
  readonly columns: number;
  /** Edges, unused lanes included. */
  readonly edges: number;
  readonly table: Int32Array;

  constructor(checks: readonly (readonly number[])[], variables: number) {
    const spare = padded(variables);
    const groups = groupChecks(checks);
    const edgesOf = (group: (readonly number[])[]) =>
      group[0].flatMap((_, edge) => [0, 1, 2, 3].map((lane) => 4 * (group[lane]?.[edge] ?? spare)));
    this.table = Int32Array.from(groups.flatMap((group) => [group[0].length, ...edgesOf(group)]));
    this.columns = spare + 1;
    this.edges = this.table.length - groups.length;
  }
}

/**
 * Layered normalised min-sum, stopping as soon as every check holds.
 * @returns The posterior LLRs, and the iterations that they took, or −1 if the checks never held.
 */
export function minSum(
  groups: CheckGroups,
  llrs: Matrix,
  normalisation: number,
  limit: number,
): { beliefs: Matrix; iterations: number } {
  const row = Matrix.blank(1, groups.columns);
  const beliefs = row.slice(0, llrs.columns).copyFrom(llrs);
  const messages = Matrix.zeros(1, groups.edges);
  const { table, columns } = groups;
  const iterations = wasm.minSum(
    readWords(table),
    table.length,
    write(row),
    columns - 1,
    read(messages),
    normalisation,
    limit,
  );
  finish();
  return { beliefs, iterations };
}

/**
 * The copies that ADMM keeps of signed bits s = 1 − 2f: one in each check's parity polytope, and one in the box
 * [−1, 1] with a weight of its own for each bit.
 */
export class ConstraintCopies {
  /** The caller writes the bits here before each step. */
  readonly bits: Matrix;
  /** After a step: for each bit, the weighted sum of the values that its copies ask for. */
  readonly wishes: Matrix;
  private readonly groups: CheckGroups;
  private readonly boxWeights: Matrix;
  private readonly checkStates: Matrix;
  private readonly boxStates: Matrix;

  constructor(groups: CheckGroups, boxWeights: Matrix) {
    this.groups = groups;
    this.boxWeights = boxWeights.clone();
    this.bits = Matrix.zeros(1, groups.columns);
    this.wishes = Matrix.zeros(1, groups.columns);
    this.checkStates = Matrix.zeros(1, 2 * groups.edges);
    this.boxStates = Matrix.zeros(1, 2 * padded(boxWeights.columns));
  }

  /** Moves every copy and its dual. Returns the largest distance from a bit to a copy of it, before the move. */
  step(relaxation: number): number {
    const { table } = this.groups;
    const { boxWeights } = this;
    const [bits, wishes] = [read(this.bits), write(this.wishes)];
    const box = wasm.stepBox(bits, read(boxWeights), boxWeights.columns, write(this.boxStates), relaxation, wishes);
    const checks = wasm.stepParityChecks(
      readWords(table),
      table.length,
      bits,
      write(this.checkStates),
      relaxation,
      wishes,
    );
    finish();
    return Math.max(box, checks);
  }
}
