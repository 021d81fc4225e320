// From a dense parity-check matrix to light checks. A heavy check's polytope fills nearly the whole box and says
// little, so the lightest checks that the code has are looked for first.
import { Random } from "../dsp/random.js";
import { addRow, columnsOf, hasBit, reduceRows, rowOf, weightOf } from "./bit-rows.js";
import type { Constraints } from "./code.js";
import type { ParityCheckMatrix } from "./parity-check.js";

/** Each search puts the matrix in systematic form on random columns, where a check has one bit among them. */
const SEARCHES = 64;
/** A long code gets fewer, as each costs more and finds less: their number times the length is at most this. */
const EFFORT = 8192;
/** Checks beyond a basis tighten the polytope. As many again are kept, if they are no heavier. */
const REDUNDANCY = 2;
/** The weight of the pieces that a heavy check is cut into. */
const LIGHT = 6;

function candidateChecks({ checks, length }: ParityCheckMatrix): Int32Array[] {
  const rows = checks.map((check) => rowOf(check, length));
  const found = new Map<string, Int32Array>();
  const random = new Random(length);
  for (let search = 0; search <= Math.min(SEARCHES, EFFORT / length); search++) {
    for (const row of rows) found.set(row.join(), row.slice());
    const keys = Array.from({ length }, () => random.uniform());
    const columns = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
    reduceRows(rows, columns);
  }
  const weighed = [...found.values()].map((row) => ({ row, weight: weightOf(row) }));
  return weighed.sort((a, b) => a.weight - b.weight).flatMap(({ row, weight }) => (weight > 0 ? [row] : []));
}

/** The same code by the lightest checks that a search finds. */
export function lighten(matrix: ParityCheckMatrix): ParityCheckMatrix {
  const rank = reduceRows(
    matrix.checks.map((check) => rowOf(check, matrix.length)),
    Array(matrix.length).keys(),
  ).length;
  const basis: { pivot: number; row: Int32Array }[] = [];
  const checks: number[][] = [];
  for (const candidate of candidateChecks(matrix)) {
    const check = columnsOf(candidate);
    if (basis.length === rank && check.length > (checks.at(-1)?.length ?? 0)) break;
    const rest = candidate.slice();
    for (const { pivot, row } of basis) if (hasBit(rest, pivot)) addRow(rest, row);
    const [pivot] = columnsOf(rest);
    if (pivot !== undefined) basis.push({ pivot, row: rest });
    if (pivot !== undefined || checks.length - basis.length < (REDUNDANCY - 1) * rank) checks.push(check);
  }
  return { length: matrix.length, checks };
}

/** Cuts each heavy check into a chain of light ones, whose links are hidden partial sums. */
export function splitChecks({ checks, length }: ParityCheckMatrix): Constraints {
  if (checks.every((check) => check.length <= LIGHT)) return { checks };
  const hiddenChecks: number[][] = [];
  let variables = length;
  for (const check of checks) {
    const rest = [...check];
    while (rest.length > LIGHT) hiddenChecks.push([...rest.splice(0, LIGHT - 1, variables), variables++]);
    hiddenChecks.push(rest);
  }
  return { checks: [], hiddenVariables: variables - length, hiddenChecks };
}
