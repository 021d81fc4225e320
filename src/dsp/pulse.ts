// Pulse shapes, as functions of time in symbols.

/** The air interface cuts the pulse off this many symbols either side of its peak. */
export const PULSE_SPAN = 8;

/** A pulse's formula is 0/0 at a few instants; this far to one side it is accurate to seven digits. */
const NUDGE = 1e-7;

function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}

export function rootRaisedCosine(time: number, rolloff: number): number {
  const singular = time === 0 || Math.abs(Math.abs(4 * rolloff * time) - 1) < NUDGE;
  const t = singular ? Math.abs(time) + NUDGE : time;
  const x = 4 * rolloff * t;
  const numerator = Math.sin(Math.PI * t * (1 - rolloff)) + x * Math.cos(Math.PI * t * (1 + rolloff));
  return numerator / (Math.PI * t * (1 - x * x));
}

/** The pulse after the matched filter. */
export function raisedCosine(time: number, rolloff: number): number {
  return (Math.PI / 4) * sinc(time) * (sinc(rolloff * time + 0.5) + sinc(rolloff * time - 0.5));
}

/** The modified Bessel function I₀, by its power series. */
function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

/** An interpolation kernel: sinc under a Kaiser window that ends `reach` samples either side. */
export function windowedSinc(offset: number, reach: number, shape: number): number {
  const inside = 1 - (offset / reach) ** 2;
  return inside <= 0 ? 0 : (sinc(offset) * besselI0(shape * Math.sqrt(inside))) / besselI0(shape);
}
