// Work on rows of complex symbols: rotation, soft decisions and LLRs. Phases are in turns.
// A square constellation has, on each axis, `levels` points at the odd multiples of `unit`.
import {
  addProduct,
  clamp,
  cosine,
  FLOAT,
  lanesWithin,
  loadMasked,
  sine,
  softSign,
  subtractProduct,
  sumEach,
  sumLanes,
  VECTOR,
  zeros,
} from "./lanes";

const FRESH_PHASORS: usize = 64;

function ramp(phase: f32, frequency: f32, index: usize): v128 {
  const steps = f32x4.add(f32x4.splat(<f32>index), f32x4(0, 1, 2, 3));
  return addProduct(f32x4.splat(phase), f32x4.splat(frequency), steps);
}

/** out[i][t] = a[i][t]·exp(2πj·(phase + frequency·t)) */
export function rotate(
  a: usize,
  rows: usize,
  stride: usize,
  columns: usize,
  phase: f32,
  frequency: f32,
  out: usize,
  outStride: usize,
): void {
  const step = f32x4.splat(4 * frequency);
  const stepCos = cosine(step);
  const stepSin = sine(step);
  let cos = zeros();
  let sin = zeros();
  for (let t: usize = 0; t < columns; t += 4) {
    // Each phasor is the last one turned a step, and they are computed afresh before the rounding adds up.
    if (t % FRESH_PHASORS === 0) {
      cos = cosine(ramp(phase, frequency, t));
      sin = sine(ramp(phase, frequency, t));
    } else {
      const turned = subtractProduct(f32x4.mul(cos, stepCos), sin, stepSin);
      sin = addProduct(f32x4.mul(sin, stepCos), cos, stepSin);
      cos = turned;
    }
    for (let i: usize = 0; i < rows; i++) {
      const from = a + 2 * i * stride + t * FLOAT;
      const to = out + 2 * i * outStride + t * FLOAT;
      const re = v128.load(from);
      const im = v128.load(from + stride);
      v128.store(to, subtractProduct(f32x4.mul(re, cos), im, sin));
      v128.store(to + outStride, addProduct(f32x4.mul(im, cos), re, sin));
    }
  }
}

/** The decision boundary nearest to x, both in units. */
function nearestBoundary(x: v128, levels: f32): v128 {
  const halves = f32x4.nearest(f32x4.mul(x, f32x4.splat(0.5)));
  return clamp(f32x4.add(halves, halves), f32x4.splat(levels - 2));
}

/** The mean of the sent level given x, from the two levels beside the boundary. `sharpness` is 2·unit²/variance. */
function expectedLevel(x: v128, boundary: v128, sharpness: v128): v128 {
  return f32x4.add(boundary, softSign(f32x4.mul(f32x4.sub(x, boundary), sharpness)));
}

/** E[level²] = 1 + b·(2·E[level] − b), for levels b ± 1. */
function expectedEnergy(level: v128, boundary: v128): v128 {
  return addProduct(f32x4.splat(1), boundary, f32x4.sub(f32x4.add(level, level), boundary));
}

/** out = E[sent symbol | z], for z = symbol + noise. */
export function softDecisions(
  z: usize,
  stride: usize,
  columns: usize,
  levels: f32,
  unit: f32,
  variance: f32,
  out: usize,
  outStride: usize,
): void {
  const sharpness = f32x4.splat((2 * unit * unit) / variance);
  for (let part: usize = 0; part < 2; part++) {
    for (let j: usize = 0; j < columns * FLOAT; j += VECTOR) {
      const x = f32x4.mul(v128.load(z + part * stride + j), f32x4.splat(1 / unit));
      const level = expectedLevel(x, nearestBoundary(x, levels), sharpness);
      v128.store(out + part * outStride + j, f32x4.mul(level, f32x4.splat(unit)));
    }
  }
}

/** With x = (re + j·im)·z and d its soft decision, writes the two parts of Σ x·d*, and Σ E|d|². */
export function decisionSums(
  z: usize,
  stride: usize,
  columns: usize,
  re: f32,
  im: f32,
  levels: f32,
  unit: f32,
  variance: f32,
  out: usize,
): void {
  const sharpness = f32x4.splat((2 * unit * unit) / variance);
  const cos = f32x4.splat(re / unit);
  const sin = f32x4.splat(im / unit);
  let inPhase = zeros();
  let quadrature = zeros();
  let energy = zeros();
  for (let j: usize = 0; j < columns * FLOAT; j += VECTOR) {
    const mask = lanesWithin(columns * FLOAT - j);
    const zRe = loadMasked(z + j, mask);
    const zIm = loadMasked(z + stride + j, mask);
    const x = subtractProduct(f32x4.mul(zRe, cos), zIm, sin);
    const y = addProduct(f32x4.mul(zIm, cos), zRe, sin);
    const xBoundary = nearestBoundary(x, levels);
    const yBoundary = nearestBoundary(y, levels);
    const xLevel = expectedLevel(x, xBoundary, sharpness);
    const yLevel = expectedLevel(y, yBoundary, sharpness);
    const power = f32x4.add(expectedEnergy(xLevel, xBoundary), expectedEnergy(yLevel, yBoundary));
    inPhase = addProduct(addProduct(inPhase, x, xLevel), y, yLevel);
    quadrature = subtractProduct(addProduct(quadrature, y, xLevel), x, yLevel);
    energy = f32x4.add(energy, v128.and(power, mask));
  }
  v128.store(out, f32x4.mul(sumEach(inPhase, quadrature, energy, zeros()), f32x4.splat(unit * unit)));
}

/** Writes the two parts of Σ x·d*, then Σ Im(x·d*)², Σ |d|², and Σ Re(x[t]·d[t+1]* − x[t+1]·d[t]*). */
export function compare(x: usize, xStride: usize, d: usize, dStride: usize, columns: usize, out: usize): void {
  let inPhase = zeros();
  let quadrature = zeros();
  let quadratureSquared = zeros();
  let energy = zeros();
  let lateness = zeros();
  for (let j: usize = 0; j < columns * FLOAT; j += VECTOR) {
    const mask = lanesWithin(columns * FLOAT - j);
    const xRe = loadMasked(x + j, mask);
    const xIm = loadMasked(x + xStride + j, mask);
    const dRe = loadMasked(d + j, mask);
    const dIm = loadMasked(d + dStride + j, mask);
    const cross = subtractProduct(f32x4.mul(xIm, dRe), xRe, dIm);
    inPhase = addProduct(addProduct(inPhase, xRe, dRe), xIm, dIm);
    quadrature = f32x4.add(quadrature, cross);
    quadratureSquared = addProduct(quadratureSquared, cross, cross);
    energy = addProduct(addProduct(energy, dRe, dRe), dIm, dIm);
    const next = j + FLOAT;
    const nextMask = lanesWithin(columns * FLOAT - next);
    lateness = addProduct(lateness, xRe, loadMasked(d + next, nextMask));
    lateness = addProduct(lateness, xIm, loadMasked(d + dStride + next, nextMask));
    lateness = subtractProduct(lateness, dRe, loadMasked(x + next, nextMask));
    lateness = subtractProduct(lateness, dIm, loadMasked(x + xStride + next, nextMask));
  }
  v128.store(out, sumEach(inPhase, quadrature, quadratureSquared, energy));
  store<f32>(out, sumLanes(lateness), 16);
}

/** The max-log LLR of the sign of x among `levels` levels, over 4·unit²/variance. */
function signEvidence(x: v128, levels: f32): v128 {
  const size = f32x4.abs(x);
  const index = f32x4.pmin(f32x4.floor(f32x4.mul(size, f32x4.splat(0.5))), f32x4.splat(levels / 2 - 1));
  const evidence = f32x4.mul(f32x4.add(index, f32x4.splat(1)), f32x4.sub(size, index));
  return v128.bitselect(x, evidence, f32x4.splat(-0.0));
}

/** Max-log LLRs of the Gray mapping, in sent order, limited to ±limit. Folding about a boundary gives the next bit. */
export function demap(
  z: usize,
  stride: usize,
  columns: usize,
  bitsPerAxis: usize,
  unit: f32,
  variance: f32,
  limit: f32,
  out: usize,
): void {
  const weight = f32x4.splat((4 * unit * unit) / variance);
  const symbolBytes = bitsPerAxis * 2 * FLOAT;
  for (let t: usize = 0; t < columns; t += 4) {
    let x = f32x4.mul(v128.load(z + t * FLOAT), f32x4.splat(1 / unit));
    let y = f32x4.mul(v128.load(z + stride + t * FLOAT), f32x4.splat(1 / unit));
    let levels = <f32>(1 << (<i32>bitsPerAxis));
    for (let bit: usize = 0; bit < bitsPerAxis; bit++) {
      const xLlr = clamp(f32x4.mul(weight, signEvidence(x, levels)), f32x4.splat(limit));
      const yLlr = clamp(f32x4.mul(weight, signEvidence(y, levels)), f32x4.splat(limit));
      const early = v128.shuffle<f32>(xLlr, yLlr, 0, 4, 1, 5);
      const late = v128.shuffle<f32>(xLlr, yLlr, 2, 6, 3, 7);
      const at = out + t * symbolBytes + 2 * bit * FLOAT;
      v128.store64_lane(at, early, 0);
      v128.store64_lane(at + symbolBytes, early, 1);
      v128.store64_lane(at + 2 * symbolBytes, late, 0);
      v128.store64_lane(at + 3 * symbolBytes, late, 1);
      levels /= 2;
      x = f32x4.sub(f32x4.splat(levels), f32x4.abs(x));
      y = f32x4.sub(f32x4.splat(levels), f32x4.abs(y));
    }
  }
}

/** Writes the two parts of Σ a·b*. */
export function innerProduct(a: usize, aStride: usize, b: usize, bStride: usize, columns: usize, out: usize): void {
  let re = zeros();
  let im = zeros();
  for (let j: usize = 0; j < columns * FLOAT; j += VECTOR) {
    const mask = lanesWithin(columns * FLOAT - j);
    const aRe = loadMasked(a + j, mask);
    const aIm = loadMasked(a + aStride + j, mask);
    const bRe = loadMasked(b + j, mask);
    const bIm = loadMasked(b + bStride + j, mask);
    re = f32x4.add(re, addProduct(f32x4.mul(aRe, bRe), aIm, bIm));
    im = f32x4.add(im, subtractProduct(f32x4.mul(aIm, bRe), aRe, bIm));
  }
  v128.store(out, sumEach(re, im, zeros(), zeros()));
}

/** out = z·|z|² */
export function cube(z: usize, stride: usize, columns: usize, out: usize, outStride: usize): void {
  for (let j: usize = 0; j < columns * FLOAT; j += VECTOR) {
    const re = v128.load(z + j);
    const im = v128.load(z + stride + j);
    const power = addProduct(f32x4.mul(re, re), im, im);
    v128.store(out + j, f32x4.mul(re, power));
    v128.store(out + outStride + j, f32x4.mul(im, power));
  }
}
