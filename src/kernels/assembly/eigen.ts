// Eigenvectors of a Hermitian matrix: Householder reflections to a real tridiagonal matrix, then implicit QL steps.
// A complex row is its real parts and, `stride` bytes on, its imaginary parts. Every row is padded with zeros.
import { addProduct, FLOAT, subtractProduct, sumLanes, VECTOR, zeros } from "./lanes";

const MOST_SWEEPS = 40;

/** row += (re + j·im)·other, from byte `first` on. */
function addRow(row: usize, re: f32, im: f32, other: usize, first: usize, stride: usize): void {
  const real = f32x4.splat(re);
  const imaginary = f32x4.splat(im);
  for (let j = first; j < stride; j += VECTOR) {
    const x = v128.load(other + j);
    const y = v128.load(other + stride + j);
    v128.store(row + j, subtractProduct(addProduct(v128.load(row + j), real, x), imaginary, y));
    v128.store(row + stride + j, addProduct(addProduct(v128.load(row + stride + j), real, y), imaginary, x));
  }
}

function dot(a: usize, b: usize, first: usize, stride: usize): f32 {
  let sum = zeros();
  for (let j = first; j < stride; j += VECTOR) sum = addProduct(sum, v128.load(a + j), v128.load(b + j));
  return sumLanes(sum);
}

/** The real part of a·bᴴ. */
function realInner(a: usize, b: usize, first: usize, stride: usize): f32 {
  return dot(a, b, first, stride) + dot(a + stride, b + stride, first, stride);
}

/** Turns the part of `row` after column k into the row v whose reflection I − vᴴv zeroes all but its first entry. */
function makeReflector(row: usize, k: usize, stride: usize, coupling: usize): void {
  const head = row + (k + 1) * FLOAT;
  for (let j = row; j < head; j += FLOAT) {
    store<f32>(j, 0);
    store<f32>(j + stride, 0);
  }
  const norm = sqrt(realInner(row, row, 0, stride));
  const re = load<f32>(head);
  const im = load<f32>(head + stride);
  const size = sqrt(re * re + im * im);
  const negligible = size < 1e-15;
  const phaseRe: f32 = negligible ? 1 : re / size;
  const phaseIm: f32 = negligible ? 0 : im / size;
  store<f32>(coupling, norm);
  store<f32>(coupling + stride, -phaseRe);
  store<f32>(coupling + 2 * stride, -phaseIm);
  store<f32>(head, re + norm * phaseRe);
  store<f32>(head + stride, im + norm * phaseIm);
  const scales = f32x4.splat(norm < 1e-15 ? 0 : 1 / sqrt(norm * (norm + size)));
  for (let j: usize = 0; j < 2 * stride; j += VECTOR) v128.store(row + j, f32x4.mul(v128.load(row + j), scales));
}

/** Leaves reflector k in row k. `couplings` gets three rows: the off-diagonal's sizes and its phases' two parts. */
function tridiagonalise(a: usize, size: usize, stride: usize, diagonal: usize, couplings: usize, p: usize): void {
  for (let k: usize = 0; k < size; k++) {
    const v = a + 2 * k * stride;
    store<f32>(diagonal + k * FLOAT, load<f32>(v + k * FLOAT));
    if (k + 1 === size) break;
    makeReflector(v, k, stride, couplings + k * FLOAT);
    const first = ((k + 1) * FLOAT) & ~(VECTOR - 1);
    // p = vA − ½(vAvᴴ)v, and then A −= vᴴp + pᴴv.
    for (let j: usize = 0; j < 2 * stride; j += VECTOR) v128.store(p + j, zeros());
    for (let i = k + 1; i < size; i++) {
      addRow(p, load<f32>(v + i * FLOAT), load<f32>(v + stride + i * FLOAT), a + 2 * i * stride, first, stride);
    }
    addRow(p, -0.5 * realInner(p, v, first, stride), 0, v, first, stride);
    for (let i = k + 1; i < size; i++) {
      const row = a + 2 * i * stride;
      addRow(row, -load<f32>(v + i * FLOAT), load<f32>(v + stride + i * FLOAT), p, first, stride);
      addRow(row, -load<f32>(p + i * FLOAT), load<f32>(p + stride + i * FLOAT), v, first, stride);
    }
  }
}

function rotateRows(upper: usize, stride: usize, cos: f32, sin: f32): void {
  const c = f32x4.splat(cos);
  const s = f32x4.splat(sin);
  for (let at = upper; at < upper + stride; at += VECTOR) {
    const x = v128.load(at);
    const y = v128.load(at + stride);
    v128.store(at, subtractProduct(f32x4.mul(c, x), s, y));
    v128.store(at + stride, addProduct(f32x4.mul(c, y), s, x));
  }
}

/** One QL step with Wilkinson's shift on entries `low` to `high` (in bytes) of diagonal d and off-diagonal e. */
function chaseBulge(d: usize, e: usize, low: usize, high: usize, basis: usize, stride: usize): void {
  const coupling = load<f32>(e + low);
  const gap = (load<f32>(d + low + FLOAT) - load<f32>(d + low)) / (2 * coupling);
  let lead = load<f32>(d + high) - load<f32>(d + low) + coupling / (gap + copysign(sqrt(gap * gap + 1), gap));
  let sin: f32 = 1;
  let cos: f32 = 1;
  let moved: f32 = 0;
  for (let below = high; below > low; below -= FLOAT) {
    const i = below - FLOAT;
    const bulge = sin * load<f32>(e + i);
    const kept = cos * load<f32>(e + i);
    const radius = sqrt(bulge * bulge + lead * lead);
    store<f32>(e + below, radius);
    sin = radius > 0 ? bulge / radius : 0;
    cos = radius > 0 ? lead / radius : 1;
    const lower = load<f32>(d + below) - moved;
    const mixed = (load<f32>(d + i) - lower) * sin + 2 * cos * kept;
    moved = sin * mixed;
    store<f32>(d + below, lower + moved);
    lead = cos * mixed - kept;
    rotateRows(basis + (i / FLOAT) * stride, stride, cos, sin);
  }
  store<f32>(d + low, load<f32>(d + low) - moved);
  store<f32>(e + low, lead);
  store<f32>(e + high, 0);
}

function diagonalise(d: usize, e: usize, size: usize, basis: usize, stride: usize): void {
  const last = (size - 1) * FLOAT;
  for (let i: usize = 0; i < size; i++) store<f32>(basis + i * stride + i * FLOAT, 1);
  for (let low: usize = 0; low < last; low += FLOAT) {
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      let high = low;
      // The matrix has unit trace, so a coupling under 10⁻⁹ is below its rounding whatever the neighbours are.
      while (high < last) {
        const neighbours = abs(load<f32>(d + high)) + abs(load<f32>(d + high + FLOAT));
        if (abs(load<f32>(e + high)) <= f32.EPSILON * neighbours + 1e-9) break;
        high += FLOAT;
      }
      if (high === low) break;
      chaseBulge(d, e, low, high, basis, stride);
    }
  }
}

/**
 * Writes the eigenvalues of `a`, which has unit trace, in no order. `a` is overwritten, and `work` (size + 5 rows of
 * zeros) is filled, with what `eigenvector` needs.
 */
export function eigenvalues(a: usize, size: usize, stride: usize, work: usize, values: usize): void {
  tridiagonalise(a, size, stride, values, work, work + 3 * stride);
  diagonalise(values, work, size, work + 5 * stride, stride);
}

/** Writes the row uᴴ for eigenvalue `index` into `out`, which starts as zeros. */
export function eigenvector(a: usize, size: usize, stride: usize, work: usize, index: usize, out: usize): void {
  const real = work + (5 + index) * stride;
  let re: f32 = 1;
  let im: f32 = 0;
  for (let j: usize = 0; j < size * FLOAT; j += FLOAT) {
    store<f32>(out + j, re * load<f32>(real + j));
    store<f32>(out + stride + j, im * load<f32>(real + j));
    const stepRe = load<f32>(work + stride + j);
    const stepIm = load<f32>(work + 2 * stride + j);
    const nextRe = re * stepRe - im * stepIm;
    im = re * stepIm + im * stepRe;
    re = nextRe;
  }
  for (let k = size - 1; k > 0; k--) {
    const v = a + 2 * (k - 1) * stride;
    const first = (k * FLOAT) & ~(VECTOR - 1);
    const imaginary = dot(out + stride, v, first, stride) - dot(out, v + stride, first, stride);
    addRow(out, -realInner(out, v, first, stride), -imaginary, v, first, stride);
  }
}
