// A turbo code's interleaver: a permutation by a quadratic polynomial.
import { KedgeError } from "../config/errors.js";

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

/** f₁ just under √(2k) and f₂ just over twice that spread neighbours about as far as any interleaver can. */
export function usualCoefficients(size: number): [number, number] {
  let linear = Math.ceil(Math.sqrt(2 * size)) - 1;
  while (greatestDivisor(linear, size) > 1) linear--;
  let primes = 1;
  for (let factor = 2; factor <= size; factor++) {
    if (size % factor === 0 && greatestDivisor(primes, factor) === 1) primes *= factor;
  }
  return [linear, primes * Math.ceil(Math.sqrt(8 * size) / primes)];
}

/** π(i) = (f₁i + f₂i²) mod k */
export function quadraticInterleaver(size: number, [linear, quadratic]: readonly number[]): number[] {
  const order = Array.from({ length: size }, (_, i) => (linear * i + quadratic * i * i) % size);
  if (new Set(order).size === size) return order;
  throw new KedgeError(
    `(${linear}·i + ${quadratic}·i²) mod ${size} is no permutation. ` +
      "Let the first number share no factor with k, and the second have all of k's prime factors.",
  );
}
