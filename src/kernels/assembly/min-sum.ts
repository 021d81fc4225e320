// Layered normalised min-sum on four parity checks at a time.
// `groups` lists, for each group of four checks, its weight and then each edge's four byte offsets into the variables.
import { FLOAT, gather, scatter, signBits, VECTOR, zeros } from "./lanes";

/** Messages stop growing here, so that a word that never converges stays finite. */
const LARGEST_MESSAGE: f32 = 1e6;

function allChecksHold(groups: usize, end: usize, beliefs: usize): bool {
  let at = groups;
  while (at < end) {
    const last = at + FLOAT + <usize>load<u32>(at) * VECTOR;
    let parity = zeros();
    for (at += FLOAT; at < last; at += VECTOR) parity = v128.xor(parity, gather(beliefs, at));
    if (i32x4.bitmask(parity) !== 0) return false;
  }
  return true;
}

function updateGroup(edges: usize, bytes: usize, beliefs: usize, messages: usize, normalisation: v128): void {
  let parity = zeros();
  let smallest = f32x4.splat(LARGEST_MESSAGE);
  let second = smallest;
  for (let e: usize = 0; e < bytes; e += VECTOR) {
    const incoming = f32x4.sub(gather(beliefs, edges + e), v128.load(messages + e));
    v128.store(messages + e, incoming);
    const size = f32x4.abs(incoming);
    parity = v128.xor(parity, incoming);
    second = f32x4.pmin(second, f32x4.pmax(smallest, size));
    smallest = f32x4.pmin(smallest, size);
  }
  for (let e: usize = 0; e < bytes; e += VECTOR) {
    const incoming = v128.load(messages + e);
    const others = v128.bitselect(second, smallest, f32x4.eq(f32x4.abs(incoming), smallest));
    const outgoing = v128.xor(f32x4.mul(others, normalisation), signBits(v128.xor(parity, incoming)));
    v128.store(messages + e, outgoing);
    scatter(beliefs, edges + e, f32x4.add(incoming, outgoing));
  }
}

/**
 * Turns the LLRs in `beliefs` into posterior ones. `messages` starts as zeros, and `spare` is the variable that unused
 * lanes point at. Returns the iterations after which every check held, or −1.
 */
export function minSum(
  groups: usize,
  groupWords: usize,
  beliefs: usize,
  spare: usize,
  messages: usize,
  normalisation: f32,
  iterations: i32,
): i32 {
  const end = groups + groupWords * FLOAT;
  for (let done = 0; done <= iterations; done++) {
    store<f32>(beliefs + spare * FLOAT, LARGEST_MESSAGE);
    if (allChecksHold(groups, end, beliefs)) return done;
    if (done === iterations) break;
    for (let at = groups, message = messages; at < end; ) {
      const bytes = <usize>load<u32>(at) * VECTOR;
      updateGroup(at + FLOAT, bytes, beliefs, message, f32x4.splat(normalisation));
      at += FLOAT + bytes;
      message += bytes;
    }
  }
  return -1;
}
