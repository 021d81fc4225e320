// The polar encoder's graph as parity checks: the polytope of Goela, Korada and Gastpar, "On LP decoding of polar codes".
import type { Constraints } from "./code.js";

/** A wire that the frozen bits hold at zero. */
const ZERO = -1;

/** A check for each sum of two wires. A sum with zero is the other wire. Variables are numbered from `length` on. */
function encoderGraph(length: number, messagePositions: readonly number[]): { checks: number[][]; outputs: number[] } {
  const checks: number[][] = [];
  const wires = new Array<number>(length).fill(ZERO);
  let variables = length;
  for (const position of messagePositions) wires[position] = variables++;
  for (let half = 1; half < length; half *= 2) {
    for (let i = 0; i < length; i++) {
      if (i & half || wires[i + half] === ZERO) continue;
      if (wires[i] !== ZERO) checks.push([wires[i], wires[i + half], variables]);
      wires[i] = wires[i] === ZERO ? wires[i + half] : variables++;
    }
  }
  return { checks, outputs: wires };
}

/** A check with a hidden variable that is in no other check holds whatever the rest are, so it says nothing. */
function withoutLooseEnds(checks: readonly number[][], length: number): number[][] {
  const degrees: number[] = [];
  for (const variable of checks.flat()) degrees[variable] = (degrees[variable] ?? 0) + 1;
  const kept = checks.filter((check) => check.every((variable) => variable < length || degrees[variable] > 1));
  return kept.length < checks.length ? withoutLooseEnds(kept, length) : kept;
}

export function polarConstraints(length: number, messagePositions: readonly number[]): Constraints {
  const { checks, outputs } = encoderGraph(length, messagePositions);
  const bitOf = new Map<number, number>();
  const ties: number[][] = [];
  for (const [bit, wire] of outputs.entries()) {
    const twin = bitOf.get(wire);
    if (wire === ZERO) ties.push([bit]);
    else if (twin !== undefined) ties.push([twin, bit]);
    else bitOf.set(wire, bit);
  }
  const named = checks.map((check) => check.map((wire) => bitOf.get(wire) ?? wire));
  const hidden = new Map<number, number>();
  function renumber(variable: number): number {
    if (variable >= length && !hidden.has(variable)) hidden.set(variable, length + hidden.size);
    return hidden.get(variable) ?? variable;
  }
  const hiddenChecks = [...withoutLooseEnds(named, length).map((check) => check.map(renumber)), ...ties];
  return { checks: [], hiddenVariables: hidden.size, hiddenChecks };
}
