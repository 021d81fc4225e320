// Small helpers on vectors of four float32 lanes. Strides and offsets are in bytes in every kernel.

export const FLOAT: usize = 4;
export const VECTOR: usize = 16;

export function zeros(): v128 {
  return f32x4.splat(0);
}

export function broadcast(pointer: usize): v128 {
  return v128.load32_splat(pointer);
}

/** sum + a·b */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** sum − a·b */
export function subtractProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.sub(sum, f32x4.mul(a, b));
}

/** Limits each lane to ±limit. */
export function clamp(value: v128, limit: v128): v128 {
  return f32x4.pmin(f32x4.pmax(value, f32x4.neg(limit)), limit);
}

export function signBits(value: v128): v128 {
  return v128.and(value, f32x4.splat(-0.0));
}

export function sumLanes(value: v128): f32 {
  const pairs = f32x4.add(value, v128.shuffle<f32>(value, value, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** [Σa, Σb, Σc, Σd] */
export function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
}

/** A mask of the lanes that lie within the next `bytes` bytes. What lies past a row's end may be anything. */
export function lanesWithin(bytes: usize): v128 {
  return i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(<i32>bytes));
}

export function loadMasked(pointer: usize, mask: v128): v128 {
  return v128.and(v128.load(pointer), mask);
}

/** The floats at `base` plus each of the four byte offsets stored at `offsets`. */
export function gather(base: usize, offsets: usize): v128 {
  let value = v128.load32_zero(base + load<u32>(offsets));
  value = v128.load32_lane(base + load<u32>(offsets, 4), value, 1);
  value = v128.load32_lane(base + load<u32>(offsets, 8), value, 2);
  return v128.load32_lane(base + load<u32>(offsets, 12), value, 3);
}

export function scatter(base: usize, offsets: usize, value: v128): void {
  v128.store32_lane(base + load<u32>(offsets), value, 0);
  v128.store32_lane(base + load<u32>(offsets, 4), value, 1);
  v128.store32_lane(base + load<u32>(offsets, 8), value, 2);
  v128.store32_lane(base + load<u32>(offsets, 12), value, 3);
}

/** Four floats that lie `step` bytes apart. */
export function loadSpaced(pointer: usize, step: usize): v128 {
  let value = v128.load32_zero(pointer);
  value = v128.load32_lane(pointer + step, value, 1);
  value = v128.load32_lane(pointer + 2 * step, value, 2);
  return v128.load32_lane(pointer + 3 * step, value, 3);
}

/** sin(2π·turns), within 4·10⁻⁶: folded to a quarter turn, then the Taylor series to the ninth power. */
export function sine(turns: v128): v128 {
  const wrapped = f32x4.sub(turns, f32x4.nearest(turns));
  const size = f32x4.abs(wrapped);
  const x = f32x4.mul(f32x4.pmin(size, f32x4.sub(f32x4.splat(0.5), size)), f32x4.splat(2 * Mathf.PI));
  const square = f32x4.mul(x, x);
  let series = addProduct(f32x4.splat(-1.0 / 5040), square, f32x4.splat(1.0 / 362880));
  series = addProduct(f32x4.splat(1.0 / 120), square, series);
  series = addProduct(f32x4.splat(-1.0 / 6), square, series);
  series = addProduct(f32x4.splat(1), square, series);
  return v128.xor(f32x4.mul(x, series), signBits(wrapped));
}

export function cosine(turns: v128): v128 {
  return sine(f32x4.add(turns, f32x4.splat(0.25)));
}

/** tanh(x), within 0.025: a Padé-type ratio that reaches ±1 at ±3. */
export function softSign(value: v128): v128 {
  const x = clamp(value, f32x4.splat(3));
  const square = f32x4.mul(x, x);
  const numerator = f32x4.mul(x, f32x4.add(f32x4.splat(27), square));
  return f32x4.div(numerator, addProduct(f32x4.splat(27), f32x4.splat(9), square));
}

/** Stores the columns of the 4 × 4 matrix with these rows, `step` bytes apart. */
export function storeColumns(to: usize, step: usize, a: v128, b: v128, c: v128, d: v128): void {
  const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
  v128.store(to + step, v128.shuffle<f64>(lowAb, lowCd, 1, 3));
  v128.store(to + 2 * step, v128.shuffle<f64>(highAb, highCd, 0, 2));
  v128.store(to + 3 * step, v128.shuffle<f64>(highAb, highCd, 1, 3));
}
