// A radix-4 FFT of four rows at a time, one in each lane. A point is a vector of real parts and a vector of imaginary
// parts. The forward transform leaves its output in digit-reversed order and the inverse takes it so, which spares
// both a permutation.
import { addProduct, broadcast, FLOAT, loadSpaced, storeColumns, subtractProduct, VECTOR, zeros } from "./lanes";

export const POINT: usize = 32;
/** The twiddle table holds, for k below size/2, the cosine and sine of −2π·k/size times 1, 2 and 3. */
const TWIDDLE: usize = 24;

function storePoint(at: usize, re: v128, im: v128): void {
  v128.store(at, re);
  v128.store(at, im, 16);
}

function storeTwiddled(at: usize, re: v128, im: v128, twiddle: usize): void {
  const cos = broadcast(twiddle);
  const sin = broadcast(twiddle + FLOAT);
  storePoint(at, subtractProduct(f32x4.mul(re, cos), im, sin), addProduct(f32x4.mul(im, cos), re, sin));
}

/** The real part of the point at `at` times the conjugate of the number at `factor`. */
function realOfProduct(at: usize, factor: usize): v128 {
  return addProduct(f32x4.mul(v128.load(at), broadcast(factor)), v128.load(at, 16), broadcast(factor + FLOAT));
}

function imaginaryOfProduct(at: usize, factor: usize): v128 {
  return subtractProduct(f32x4.mul(v128.load(at, 16), broadcast(factor)), v128.load(at), broadcast(factor + FLOAT));
}

/** A size that is no power of four takes one radix-2 stage. */
function needsHalving(size: usize): bool {
  return (ctz(size) & 1) === 1;
}

function halve(points: usize, span: usize, twiddles: usize): void {
  for (let a = points, twiddle = twiddles; a < points + span; a += POINT, twiddle += TWIDDLE) {
    const re = f32x4.sub(v128.load(a), v128.load(a + span));
    const im = f32x4.sub(v128.load(a, 16), v128.load(a + span, 16));
    storePoint(a, f32x4.add(v128.load(a), v128.load(a + span)), f32x4.add(v128.load(a, 16), v128.load(a + span, 16)));
    storeTwiddled(a + span, re, im, twiddle);
  }
}

function joinHalves(points: usize, span: usize, twiddles: usize): void {
  for (let a = points, twiddle = twiddles; a < points + span; a += POINT, twiddle += TWIDDLE) {
    const re = realOfProduct(a + span, twiddle);
    const im = imaginaryOfProduct(a + span, twiddle);
    storePoint(a + span, f32x4.sub(v128.load(a), re), f32x4.sub(v128.load(a, 16), im));
    storePoint(a, f32x4.add(v128.load(a), re), f32x4.add(v128.load(a, 16), im));
  }
}

function forward(points: usize, size: usize, twiddles: usize): void {
  const end = points + size * POINT;
  const parts: usize = needsHalving(size) ? 2 : 1;
  if (parts === 2) halve(points, (size / 2) * POINT, twiddles);
  for (let span = (size / parts / 4) * POINT, step = parts * TWIDDLE; span >= POINT; span /= 4, step *= 4) {
    for (let block = points; block < end; block += 4 * span) {
      for (let a = block, twiddle = twiddles; a < block + span; a += POINT, twiddle += step) {
        const b = a + span;
        const c = b + span;
        const d = c + span;
        const sumRe = f32x4.add(v128.load(a), v128.load(c));
        const sumIm = f32x4.add(v128.load(a, 16), v128.load(c, 16));
        const differenceRe = f32x4.sub(v128.load(a), v128.load(c));
        const differenceIm = f32x4.sub(v128.load(a, 16), v128.load(c, 16));
        const oddSumRe = f32x4.add(v128.load(b), v128.load(d));
        const oddSumIm = f32x4.add(v128.load(b, 16), v128.load(d, 16));
        const oddRe = f32x4.sub(v128.load(b), v128.load(d));
        const oddIm = f32x4.sub(v128.load(b, 16), v128.load(d, 16));
        storePoint(a, f32x4.add(sumRe, oddSumRe), f32x4.add(sumIm, oddSumIm));
        storeTwiddled(b, f32x4.add(differenceRe, oddIm), f32x4.sub(differenceIm, oddRe), twiddle);
        storeTwiddled(c, f32x4.sub(sumRe, oddSumRe), f32x4.sub(sumIm, oddSumIm), twiddle + 8);
        storeTwiddled(d, f32x4.sub(differenceRe, oddIm), f32x4.add(differenceIm, oddRe), twiddle + 16);
      }
    }
  }
}

/** One inverse butterfly. Its first input is given; the others are multiplied by the conjugates of three `factors`. */
function inverseButterfly(re: v128, im: v128, from: usize, span: usize, factors: usize, to: usize): void {
  const cRe = realOfProduct(from + 2 * span, factors + 8);
  const cIm = imaginaryOfProduct(from + 2 * span, factors + 8);
  const sumRe = f32x4.add(re, cRe);
  const sumIm = f32x4.add(im, cIm);
  const differenceRe = f32x4.sub(re, cRe);
  const differenceIm = f32x4.sub(im, cIm);
  const bRe = realOfProduct(from + span, factors);
  const bIm = imaginaryOfProduct(from + span, factors);
  const dRe = realOfProduct(from + 3 * span, factors + 16);
  const dIm = imaginaryOfProduct(from + 3 * span, factors + 16);
  const oddSumRe = f32x4.add(bRe, dRe);
  const oddSumIm = f32x4.add(bIm, dIm);
  const oddRe = f32x4.sub(bRe, dRe);
  const oddIm = f32x4.sub(bIm, dIm);
  storePoint(to, f32x4.add(sumRe, oddSumRe), f32x4.add(sumIm, oddSumIm));
  storePoint(to + span, f32x4.sub(differenceRe, oddIm), f32x4.add(differenceIm, oddRe));
  storePoint(to + 2 * span, f32x4.sub(sumRe, oddSumRe), f32x4.sub(sumIm, oddSumIm));
  storePoint(to + 3 * span, f32x4.add(differenceRe, oddIm), f32x4.sub(differenceIm, oddRe));
}

/** out = inverse transform of spectrum·template*. The first stage has no twiddles, so the template stands in. */
export function inverseOfProduct(spectrum: usize, template: usize, size: usize, twiddles: usize, out: usize): void {
  const bytes = size * POINT;
  for (let at: usize = 0, bin = template; at < bytes; at += 4 * POINT, bin += 32) {
    const from = spectrum + at;
    inverseButterfly(realOfProduct(from, bin), imaginaryOfProduct(from, bin), from, POINT, bin + 8, out + at);
  }
  for (let span = POINT * 4, step = (size / 16) * TWIDDLE; span * 4 <= bytes; span *= 4, step /= 4) {
    for (let block = out; block < out + bytes; block += 4 * span) {
      for (let at = block, twiddle = twiddles; at < block + span; at += POINT, twiddle += step) {
        inverseButterfly(v128.load(at), v128.load(at, 16), at, span, twiddle, at);
      }
    }
  }
  if (needsHalving(size)) joinHalves(out, bytes / 2, twiddles);
}

function transpose(from: usize, step: usize, to: usize): void {
  storeColumns(
    to,
    POINT,
    v128.load(from),
    v128.load(from + step),
    v128.load(from + 2 * step),
    v128.load(from + 3 * step),
  );
}

/** Transforms `count` samples, `step` floats apart, of four complex rows, padded with zeros to `size` points. */
export function transformBeams(
  beams: usize,
  stride: usize,
  step: usize,
  count: usize,
  size: usize,
  twiddles: usize,
  spectrum: usize,
): void {
  const whole = step === 1 ? count & ~3 : 0;
  for (let i: usize = 0; i < whole; i += 4) {
    transpose(beams + i * FLOAT, 2 * stride, spectrum + i * POINT);
    transpose(beams + i * FLOAT + stride, 2 * stride, spectrum + i * POINT + VECTOR);
  }
  for (let i = whole; i < count; i++) {
    const at = beams + i * step * FLOAT;
    storePoint(spectrum + i * POINT, loadSpaced(at, 2 * stride), loadSpaced(at + stride, 2 * stride));
  }
  for (let i = count; i < size; i++) storePoint(spectrum + i * POINT, zeros(), zeros());
  forward(spectrum, size, twiddles);
}

function scaledPoint(points: usize, offset: usize, scales: v128): v128 {
  return f32x4.mul(scales, v128.load(points + load<u32>(offset)));
}

/** Back from lanes to four complex rows: column i is the point at byte offsets[i], times `scale`. */
export function takeBins(spectrum: usize, offsets: usize, count: usize, scale: f32, out: usize, stride: usize): void {
  const scales = f32x4.splat(scale);
  for (let part: usize = 0; part < 2; part++) {
    const points = spectrum + part * VECTOR;
    for (let i: usize = 0; i < count * FLOAT; i += VECTOR) {
      const a = scaledPoint(points, offsets + i, scales);
      const b = scaledPoint(points, offsets + i + 4, scales);
      const c = scaledPoint(points, offsets + i + 8, scales);
      const d = scaledPoint(points, offsets + i + 12, scales);
      storeColumns(out + part * stride + i, 2 * stride, a, b, c, d);
    }
  }
}
