import { FLOAT, gather, VECTOR } from "./lanes";

/** out[i] = factors[i]·values[offsets[i]], with offsets in bytes. */
export function permute(values: usize, offsets: usize, factors: usize, count: usize, out: usize): void {
  for (let j: usize = 0; j < count * FLOAT; j += VECTOR) {
    v128.store(out + j, f32x4.mul(gather(values, offsets + j), v128.load(factors + j)));
  }
}
