// Plain TypeScript versions of the kernels on parity checks.

/** The checks in the order in which the kernel visits them, read back from its table. */
export function scheduleOf({ table: { values: table }, columns }) {
  const checks = [];
  for (let at = 0; at < table.length; at += 1 + 4 * table[at]) {
    for (let lane = 0; lane < 4; lane++) {
      const check = Array.from({ length: table[at] }, (_, edge) => table[at + 1 + 4 * edge + lane] / 4);
      if (check[0] !== columns - 1) checks.push(check);
    }
  }
  return checks;
}

export function minSum(checks, llrs, normalisation, limit) {
  const beliefs = Float32Array.from(llrs);
  const messages = new Float32Array(checks.reduce((edges, check) => edges + check.length, 0));
  const holds = (check) => {
    let odd = false;
    for (const bit of check) odd = odd !== beliefs[bit] < 0;
    return !odd;
  };
  for (let iteration = 0; iteration < limit && !checks.every(holds); iteration++) {
    let edge = 0;
    for (const check of checks) {
      let [smallest, second, sign] = [Infinity, Infinity, 1];
      for (let i = 0; i < check.length; i++) {
        beliefs[check[i]] -= messages[edge + i];
        const size = Math.abs(beliefs[check[i]]);
        second = Math.min(second, Math.max(smallest, size));
        smallest = Math.min(smallest, size);
        if (beliefs[check[i]] < 0) sign = -sign;
      }
      for (let i = 0; i < check.length; i++, edge++) {
        const incoming = beliefs[check[i]];
        messages[edge] =
          normalisation * (incoming < 0 ? -sign : sign) * (Math.abs(incoming) === smallest ? second : smallest);
        beliefs[check[i]] += messages[edge];
      }
    }
  }
  return beliefs;
}

const clip = (value, low, high) => Math.max(low, Math.min(value, high));

/** Euclidean projection of bits f onto the parity polytope, with the simplex step done by sorting. */
export function projectOntoParityPolytope(f) {
  const clipped = f.map((value) => clip(value, 0, 1));
  const vertex = f.map((value) => Number(value > 0.5));
  if (vertex.reduce((sum, bit) => sum + bit) % 2 === 0) {
    const doubts = f.map((value) => Math.abs(value - 0.5));
    vertex[doubts.indexOf(Math.min(...doubts))] ^= 1;
  }
  if (clipped.reduce((sum, value, i) => sum + Math.abs(value - vertex[i]), 0) >= 1) return clipped;
  const mirror = (value, i) => (vertex[i] ? 1 - value : value);
  const mirrored = f.map(mirror);
  let [sum, threshold] = [0, 0];
  for (const [index, value] of mirrored.toSorted((a, b) => b - a).entries()) {
    sum += value;
    if (value > (sum - 1) / (index + 1)) threshold = (sum - 1) / (index + 1);
  }
  return mirrored.map((value, i) => mirror(Math.max(value - threshold, 0), i));
}

/** A function that takes one ADMM step for the checks and the box, and returns what the copies ask for. */
export function constraintCopies(checks, boxWeights, relaxation) {
  const inPolytope = (t) => projectOntoParityPolytope(t.map((s) => (1 - s) / 2)).map((f) => 1 - 2 * f);
  const inBox = (t) => t.map((s) => clip(s, -1, 1));
  const copy = (bits, weight, project) => ({ bits, weight, project, t: bits.map(() => 0), z: bits.map(() => 0) });
  const boxes = Array.from(boxWeights, (weight, bit) => copy([bit], weight, inBox)).filter(({ weight }) => weight > 0);
  const copies = [...checks.map((check) => copy(check, 1, inPolytope)), ...boxes];
  return (values) => {
    const wishes = new Float32Array(boxWeights.length);
    for (const state of copies) {
      for (const [i, bit] of state.bits.entries()) state.t[i] += relaxation * (values[bit] - state.z[i]);
      state.z = state.project(state.t);
      for (const [i, bit] of state.bits.entries()) wishes[bit] += state.weight * (2 * state.z[i] - state.t[i]);
    }
    return wishes;
  };
}
