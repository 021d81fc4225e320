/** Below this the series converges fast, and above it the continued fraction does. */
const CROSSOVER = 2.5;
const TERMS = 80;

/** Q(x): the chance that a standard normal variable exceeds x. */
export function normalTail(x: number): number {
  if (x < 0) return 1 - normalTail(-x);
  const density = Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
  let value = 0;
  if (x < CROSSOVER) {
    // Q = ½ − φ·(x + x³/3 + x⁵/(3·5) + …)
    for (let n = TERMS; n > 0; n--) value = ((1 + value) * x * x) / (2 * n + 1);
    return 0.5 - density * x * (1 + value);
  }
  // Q = φ/(x + 1/(x + 2/(x + …)))
  for (let n = TERMS; n > 0; n--) value = n / (x + value);
  return density / (x + value);
}

/** The x that a standard normal variable stays under with this probability. */
export function normalQuantile(probability: number): number {
  if (probability < 0.5) return -normalQuantile(1 - probability);
  // Newton's method on log Q, which is concave, so it closes in from above.
  let x = Math.sqrt(-2 * Math.log(1 - probability));
  for (let step = Infinity; step > 1e-9; x -= step) {
    const tail = normalTail(x);
    step = Math.log((1 - probability) / tail) * tail * Math.sqrt(2 * Math.PI) * Math.exp((x * x) / 2);
  }
  return x;
}
