// The constraint half of an ADMM iteration, on signed bits s = 1 − 2f ∈ [−1, 1].
// Each constraint keeps a point t (its copy plus the scaled dual) and its projection z. One step is
//   t += relaxation·(s − z),  z = project(t),  and it asks the variables for 2z − t.
// `groups` is laid out as for min-sum.
import { addProduct, clamp, FLOAT, gather, lanesWithin, scatter, signBits, VECTOR, zeros } from "./lanes";

/** An edge's state: t, then z. */
const EDGE: usize = 32;

function largestLane(value: v128): f32 {
  const pairs = f32x4.pmax(value, v128.shuffle<f32>(value, value, 2, 3, 0, 1));
  return max(f32x4.extract_lane(pairs, 0), f32x4.extract_lane(pairs, 1));
}

/**
 * Projects onto the facet that cuts off the nearest odd vertex, in the lanes that are `outside`.
 * Mirrored about that vertex the facet is the simplex Σ d = 2, where d = 1 − (±t) is the distance along each axis.
 * Michelot's method finds its threshold: drop the entries at or under it, and average again until none drops.
 */
function projectOntoFacet(state: usize, end: usize, weakest: v128, odd: v128, outside: v128): void {
  const one = f32x4.splat(1);
  let flipped = odd;
  let sum = zeros();
  for (let at = state; at < end; at += EDGE) {
    const t = v128.load(at);
    // With even parity, the nearest odd vertex differs from the signs in the weakest bit.
    const flip = v128.andnot(f32x4.eq(f32x4.abs(t), weakest), flipped);
    flipped = v128.or(flipped, flip);
    const vertex = v128.or(one, signBits(v128.xor(t, flip)));
    v128.store(at, vertex, 16);
    sum = f32x4.add(sum, f32x4.sub(one, f32x4.mul(vertex, t)));
  }
  let count = f32x4.splat(<f32>((end - state) / EDGE));
  let threshold = f32x4.div(f32x4.sub(sum, f32x4.splat(2)), count);
  for (let pass = state + EDGE; pass < end; pass += EDGE) {
    const before = count;
    sum = zeros();
    count = zeros();
    for (let at = state; at < end; at += EDGE) {
      const distance = f32x4.sub(one, f32x4.mul(v128.load(at, 16), v128.load(at)));
      const kept = f32x4.gt(distance, threshold);
      sum = f32x4.add(sum, v128.and(distance, kept));
      count = f32x4.add(count, v128.and(one, kept));
    }
    if (!v128.any_true(v128.and(outside, f32x4.ne(count, before)))) break;
    threshold = f32x4.div(f32x4.sub(sum, f32x4.splat(2)), count);
  }
  const shift = v128.and(threshold, outside);
  for (let at = state; at < end; at += EDGE) {
    v128.store(at, clamp(addProduct(v128.load(at), shift, v128.load(at, 16)), one), 16);
  }
}

/** One step for every parity check. Adds what they ask for to `wishes`, and returns the largest |s − z| before it. */
export function stepParityChecks(
  groups: usize,
  groupWords: usize,
  bits: usize,
  states: usize,
  relaxation: f32,
  wishes: usize,
): f32 {
  const one = f32x4.splat(1);
  const relaxations = f32x4.splat(relaxation);
  let residual = zeros();
  for (let group = groups, state = states; group < groups + groupWords * FLOAT; ) {
    const weight = <usize>load<u32>(group);
    const edges = group + FLOAT;
    const end = state + weight * EDGE;
    let parity = zeros();
    let weakest = f32x4.splat(f32.MAX_VALUE);
    let distance = zeros();
    for (let at = state, edge = edges; at < end; at += EDGE, edge += VECTOR) {
      const gap = f32x4.sub(gather(bits, edge), v128.load(at, 16));
      const t = addProduct(v128.load(at), relaxations, gap);
      const clipped = clamp(t, one);
      v128.store(at, t);
      v128.store(at, clipped, 16);
      residual = f32x4.pmax(residual, f32x4.abs(gap));
      parity = v128.xor(parity, t);
      weakest = f32x4.pmin(weakest, f32x4.abs(t));
      distance = f32x4.add(distance, f32x4.sub(one, f32x4.abs(clipped)));
    }
    // The clipped point is in the polytope when its L1 distance to the nearest odd vertex is at least 2.
    const odd = i32x4.shr_s(parity, 31);
    const detour = v128.andnot(f32x4.pmin(weakest, one), odd);
    const outside = f32x4.lt(addProduct(distance, f32x4.splat(2), detour), f32x4.splat(2));
    if (v128.any_true(outside)) projectOntoFacet(state, end, weakest, odd, outside);
    for (let at = state, edge = edges; at < end; at += EDGE, edge += VECTOR) {
      const z = v128.load(at, 16);
      scatter(wishes, edge, f32x4.add(gather(wishes, edge), f32x4.sub(f32x4.add(z, z), v128.load(at))));
    }
    group = edges + weight * VECTOR;
    state = end;
  }
  return largestLane(residual);
}

/** One step for the box. Sets wishes = weights·(2z − t), and returns the largest |s − z| before it. */
export function stepBox(bits: usize, weights: usize, count: usize, states: usize, relaxation: f32, wishes: usize): f32 {
  let residual = zeros();
  for (let j: usize = 0, at = states; j < count * FLOAT; j += VECTOR, at += EDGE) {
    const gap = v128.and(f32x4.sub(v128.load(bits + j), v128.load(at, 16)), lanesWithin(count * FLOAT - j));
    const t = addProduct(v128.load(at), f32x4.splat(relaxation), gap);
    const z = clamp(t, f32x4.splat(1));
    const weight = v128.load(weights + j);
    v128.store(at, t);
    v128.store(at, z, 16);
    v128.store(wishes + j, f32x4.mul(weight, f32x4.sub(f32x4.add(z, z), t)));
    residual = f32x4.pmax(residual, v128.and(f32x4.abs(gap), f32x4.gt(weight, zeros())));
  }
  return largestLane(residual);
}
