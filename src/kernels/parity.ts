// The kernels that work on parity checks, four at a time: min-sum, and the projection for ADMM.
import type { ConstraintFamily } from "./constraint-copies.js";
import { Matrix } from "./matrix.js";
import { Constant, finish, padded, read, write } from "./memory.js";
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
export class CheckGroups implements ConstraintFamily {
  /** The width of a row of variables, the spare one included. */
  readonly columns: number;
  /** Edges, unused lanes included. */
  readonly edges: number;
  readonly table: Constant<Int32Array>;
  readonly members: readonly number[];
  readonly stateSize: number;

  constructor(checks: readonly (readonly number[])[], variables: number) {
    const spare = padded(variables);
    const groups = groupChecks(checks);
    const edgesOf = (group: (readonly number[])[]) =>
      group[0].flatMap((_, edge) => [0, 1, 2, 3].map((lane) => 4 * (group[lane]?.[edge] ?? spare)));
    this.table = new Constant(Int32Array.from(groups.flatMap((group) => [group[0].length, ...edgesOf(group)])));
    this.columns = spare + 1;
    this.edges = this.table.values.length - groups.length;
    this.members = checks.flat();
    this.stateSize = 2 * this.edges;
  }

  step(values: Matrix, state: Matrix, relaxation: number, wishes: Matrix): number {
    const { pointer, values: words } = this.table;
    const distance = wasm.stepParityChecks(
      pointer,
      words.length,
      read(values),
      write(state),
      relaxation,
      write(wishes),
    );
    finish();
    return distance;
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
    table.pointer,
    table.values.length,
    write(row),
    columns - 1,
    read(messages),
    normalisation,
    limit,
  );
  finish();
  return { beliefs, iterations };
}
