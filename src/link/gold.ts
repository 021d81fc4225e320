/** Outputs that are thrown away first. */
const WARM_UP = 1600;

/** The first `count` bits of the length-31 Gold sequence of 3GPP TS 38.211 §5.2.1, with c_init = `seed`. */
export function gold(seed: number, count: number): Uint8Array {
  const bits = new Uint8Array(count);
  // Bit i of each register is x(n + i).
  let x1 = 1;
  let x2 = seed & 0x7fffffff;
  for (let n = -WARM_UP; n < count; n++) {
    if (n >= 0) bits[n] = (x1 ^ x2) & 1;
    x1 = (x1 >> 1) | (((x1 ^ (x1 >> 3)) & 1) << 30);
    x2 = (x2 >> 1) | (((x2 ^ (x2 >> 1) ^ (x2 >> 2) ^ (x2 >> 3)) & 1) << 30);
  }
  return bits;
}
