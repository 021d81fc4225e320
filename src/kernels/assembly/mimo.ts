// The MIMO detectors' inner loops, on the cost xᵀQx − 2bᵀx at four symbol times at once. Q is laid out as in ./batch.ts.
import { addProduct, broadcast, clamp, FLOAT, subtractProduct, VECTOR, zeros } from "./lanes";

/** A row of V has four entries. */
const ROW: usize = 64;
/** Keeps a length from being zero. */
const TINY: f32 = 1e-30;

/**
 * One sweep of the low-rank method for the semidefinite relaxation X = VVᵀ, whose last row is fixed at (1, 0, 0, 0).
 * Row i becomes the unit vector along (gain·bᵢ, damping·the rest of vᵢ) − Σ Qᵢⱼvⱼ over j ≠ i, with its first entry no
 * nearer to the other sign than a bound that is not zero. The outputs are the first entries over `gain`.
 */
export function sweepRows(
  q: usize,
  qStride: usize,
  qAdvance: usize,
  b: usize,
  bounds: usize,
  out: usize,
  stride: usize,
  size: usize,
  count: usize,
  gain: f32,
  damping: f32,
  rows: usize,
): void {
  const one = f32x4.splat(1);
  for (let i: usize = 0; i < size; i++) {
    let gram = q + i * size * qStride;
    let first = rows;
    for (let at = i * stride; at < i * stride + count * FLOAT; at += VECTOR, gram += qAdvance, first += size * ROW) {
      const own = first + i * ROW;
      const diagonal = v128.load(gram + i * qStride);
      const kept = f32x4.add(diagonal, f32x4.splat(damping));
      let along = addProduct(f32x4.mul(v128.load(b + at), f32x4.splat(gain)), diagonal, v128.load(own));
      let x = f32x4.mul(kept, v128.load(own, 16));
      let y = f32x4.mul(kept, v128.load(own, 32));
      let z = f32x4.mul(kept, v128.load(own, 48));
      for (let row = first, entry = gram; row < first + size * ROW; row += ROW, entry += qStride) {
        const weight = v128.load(entry);
        along = subtractProduct(along, weight, v128.load(row));
        x = subtractProduct(x, weight, v128.load(row, 16));
        y = subtractProduct(y, weight, v128.load(row, 32));
        z = subtractProduct(z, weight, v128.load(row, 48));
      }
      const across = addProduct(addProduct(addProduct(f32x4.splat(TINY), x, x), y, y), z, z);
      const free = f32x4.div(along, f32x4.sqrt(addProduct(across, along, along)));
      const bound = v128.load(bounds + at);
      const beyond = f32x4.lt(f32x4.mul(f32x4.sub(free, bound), bound), zeros());
      const head = v128.bitselect(bound, free, beyond);
      // A row never quite reaches the axis, or it could not leave it again.
      const rest = f32x4.pmax(subtractProduct(one, head, head), f32x4.splat(1e-6));
      const scale = f32x4.sqrt(f32x4.div(rest, across));
      v128.store(own, head);
      v128.store(own, f32x4.mul(x, scale), 16);
      v128.store(own, f32x4.mul(y, scale), 32);
      v128.store(own, f32x4.mul(z, scale), 48);
      v128.store(out + at, f32x4.div(head, f32x4.splat(gain)));
    }
  }
}

/**
 * One ADMM step for the cost Σ|x − y|, as in ./admm.ts: each entry keeps t and z, and z is t moved `reach` towards y.
 * Sets the wishes 2z − t. All are whole matrices of `count` floats, and `state` holds twice as many.
 */
export function stepAbsolute(
  x: usize,
  y: usize,
  count: usize,
  state: usize,
  relaxation: f32,
  reach: f32,
  wishes: usize,
): void {
  for (let j: usize = 0; j < count * FLOAT; j += VECTOR, state += 2 * VECTOR) {
    const t = addProduct(v128.load(state), f32x4.splat(relaxation), f32x4.sub(v128.load(x + j), v128.load(state, 16)));
    const z = f32x4.sub(t, clamp(f32x4.sub(t, v128.load(y + j)), f32x4.splat(reach)));
    v128.store(state, t);
    v128.store(state, z, 16);
    v128.store(wishes + j, f32x4.sub(f32x4.add(z, z), t));
  }
}

/**
 * The least cost below a node of the search tree, where entries 0 to `last` of x are still open. `slopes` holds their
 * linear terms given the entries above, and has room after it for those of the nodes below.
 */
function descend(
  q: usize,
  qStride: usize,
  size: usize,
  last: usize,
  slopes: usize,
  cost: v128,
  levels: usize,
  levelCount: usize,
  priors: usize,
  least: usize,
  stride: usize,
): v128 {
  const row = q + last * size * qStride;
  const curvature = v128.load(row + last * qStride);
  const slope = v128.load(slopes + last * VECTOR);
  const next = slopes + size * VECTOR;
  let best = f32x4.splat(f32.MAX_VALUE);
  for (let level: usize = 0; level < levelCount; level++) {
    const x = broadcast(levels + level * FLOAT);
    const cell = (last * levelCount + level) * stride;
    let total = addProduct(f32x4.add(cost, v128.load(priors + cell)), x, addProduct(slope, curvature, x));
    if (last > 0) {
      const twice = f32x4.add(x, x);
      for (let j: usize = 0; j < last; j++) {
        v128.store(next + j * VECTOR, addProduct(v128.load(slopes + j * VECTOR), twice, v128.load(row + j * qStride)));
      }
      total = descend(q, qStride, size, last - 1, next, total, levels, levelCount, priors, least, stride);
    }
    v128.store(least + cell, f32x4.pmin(v128.load(least + cell), total));
    best = f32x4.pmin(best, total);
  }
  return best;
}

/**
 * Tries every x. For each entry and level, in row entry·levelCount + level, `priors` is what that choice costs and
 * `least` gets the least cost of any x that makes it. `work` holds size² vectors.
 */
export function searchAll(
  q: usize,
  qStride: usize,
  qAdvance: usize,
  b: usize,
  bStride: usize,
  size: usize,
  count: usize,
  levels: usize,
  levelCount: usize,
  priors: usize,
  least: usize,
  stride: usize,
  work: usize,
): void {
  for (let time: usize = 0; time < count * FLOAT; time += VECTOR, q += qAdvance) {
    for (let i: usize = 0; i < size; i++) {
      v128.store(work + i * VECTOR, f32x4.mul(v128.load(b + time + i * bStride), f32x4.splat(-2)));
    }
    for (let row: usize = 0; row < size * levelCount; row++) {
      v128.store(least + time + row * stride, f32x4.splat(f32.MAX_VALUE));
    }
    descend(q, qStride, size, size - 1, work, zeros(), levels, levelCount, priors + time, least + time, stride);
  }
}
