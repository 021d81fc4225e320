// Each kernel beside its plain reference. The tests compare them at random sizes; the benchmark times them at `sizes`.
// `prepare` returns both as functions with the same result.
import { progressiveEdgeGrowth } from "../../src/fec/progressive-edge-growth.js";
import * as algebra from "../../src/kernels/algebra.js";
import { Batch } from "../../src/kernels/batch.js";
import { covariance, innerProduct, product } from "../../src/kernels/complex-algebra.js";
import { ConstraintCopies } from "../../src/kernels/constraint-copies.js";
import { Correlator } from "../../src/kernels/correlator.js";
import { eigensystem } from "../../src/kernels/eigen.js";
import { everyOther, FirFilter } from "../../src/kernels/fir.js";
import { ComplexMatrix, Matrix } from "../../src/kernels/matrix.js";
import { CheckGroups, minSum } from "../../src/kernels/parity.js";
import { Permutation } from "../../src/kernels/permutation.js";
import { PolyphaseFilter } from "../../src/kernels/polyphase.js";
import { correct, countReaching, moments, survey, unpack } from "../../src/kernels/samples.js";
import * as symbols from "../../src/kernels/symbols.js";
import { MODULATIONS } from "../../src/link/modulation.js";
import * as plainAlgebra from "./plain/algebra.js";
import * as plainParity from "./plain/parity.js";
import { resample } from "./plain/resample.js";
import * as plain from "./plain/signals.js";

const { grid } = plainAlgebra;

const noise = (random, rows, columns) => grid(rows, columns).map((row) => row.map(() => random.gaussian()));

/** A view with NaN either side of every row, which a kernel must not let into its result. */
function real(rows) {
  const fenced = Matrix.from(rows.map((row) => [Number.NaN, ...row, Number.NaN, Number.NaN, Number.NaN]));
  return fenced.slice(1, rows[0].length);
}

const complex = (rows) => new ComplexMatrix(real(rows));

function positiveDefinite(random, size) {
  const root = noise(random, size, 2 * size + 8);
  return plainAlgebra.dotRows(root, root);
}

const modulationOf = (size) => Object.values(MODULATIONS)[size % 3];

function irregularChecks(random, size) {
  const { checks, length } = progressiveEdgeGrowth(2 * size + 16, size + 8, 3, random.word() >>> 0);
  return { checks, length, groups: new CheckGroups(checks, length) };
}

export const KERNEL_CASES = [
  {
    name: "covariance",
    label: "32 × 256",
    sizes: [32, 256],
    prepare(random, antennas, count) {
      const rows = noise(random, 2 * antennas, count);
      const [y, out] = [complex(rows), grid(2 * antennas, antennas)];
      return { fast: () => covariance(y), plain: () => plainAlgebra.covariance(rows, out) };
    },
  },
  {
    name: "FIR",
    label: "33 taps, by 2, 8 × 2048",
    sizes: [33, 2048, 2, 8],
    prepare(random, length, count, step = 1 + random.below(5), antennas = 1 + random.below(3)) {
      const [taps] = noise(random, 1, length);
      const filter = new FirFilter((offset) => taps[offset], length, step);
      const rows = noise(random, 2 * antennas, filter.inputsFor(count));
      const [input, out] = [complex(rows), grid(2 * antennas, count)];
      return { fast: () => filter.apply(input, count), plain: () => plain.fir(rows, taps, step, count, out) };
    },
  },
  {
    name: "symmetric FIR",
    label: "17 taps, 8 × 2048",
    sizes: [9, 2048, 8],
    prepare(random, size, count, antennas = 1 + random.below(3)) {
      const [half] = noise(random, 1, size);
      const taps = [...half, ...half.slice(0, -1).reverse()];
      const filter = new FirFilter((offset) => taps[offset], taps.length, 1);
      const rows = noise(random, 2 * antennas, filter.inputsFor(count));
      const [input, out] = [complex(rows), grid(2 * antennas, count)];
      return { fast: () => filter.apply(input, count), plain: () => plain.fir(rows, taps, 1, count, out) };
    },
  },
  {
    name: "every other column",
    prepare(random, antennas, count) {
      const rows = noise(random, 2 * antennas, 2 * count - 1);
      return { fast: () => everyOther(complex(rows), count), plain: () => plain.fir(rows, [1], 2, count) };
    },
  },
  {
    name: "first value over a level",
    prepare(random, height, count) {
      const [rows, first] = [noise(random, height, count), random.below(count + 1)];
      const found = (row) => [...row, Infinity].findIndex((value, column) => column >= first && value > 1.5);
      return {
        fast: () => rows.map((_, row) => Math.min(count, algebra.firstAbove(real(rows), row, first, 1.5))),
        plain: () => rows.map(found),
      };
    },
  },
  {
    name: "resampling",
    label: "24 taps, by 1.2, 8 × 2048",
    sizes: [12, 2048, 1.2, 8],
    prepare(random, reach, count, step = 0.3 + 3 * random.uniform(), antennas = 1 + random.below(3)) {
      const bank = noise(random, 16, 2 * reach);
      const response = (offset) => bank[16 * (Math.ceil(offset) - offset)][Math.ceil(offset) + reach - 1];
      const filter = new PolyphaseFilter(response, reach, step, 4);
      const rows = noise(random, 2 * antennas, filter.endInput(count - 1) - filter.firstInput(0));
      const [input, out] = [complex(rows), grid(2 * antennas, count)];
      return { fast: () => filter.apply(input, 0, count), plain: () => resample(rows, bank, step, out) };
    },
  },
  {
    name: "correlator",
    label: "3 pilots, 4 beams, 384 lags; plain has no FFT",
    sizes: [64, 192, 2, 4],
    prepare(random, length, lags, step = 1 + random.below(2), beamCount = 4 + 4 * random.below(2)) {
      const templates = noise(random, 6, length);
      const rows = noise(random, 2 * beamCount, (lags + length - 1) * step);
      const size = 4 ** Math.max(2, Math.ceil(Math.log2(lags + length) / 2));
      const [correlator, beams] = [new Correlator(complex(templates), size), complex(rows)];
      return {
        fast: () => correlator.power(beams, step, lags),
        plain: () => plain.correlationPower(rows, templates, step, lags),
      };
    },
  },
  {
    name: "Cholesky",
    label: "64 × 64",
    sizes: [64],
    prepare(random, size) {
      const rows = positiveDefinite(random, size);
      const [a, out] = [real(rows), grid(size, size)];
      return { fast: () => algebra.cholesky(a), plain: () => plainAlgebra.cholesky(rows, out) };
    },
  },
  {
    name: "triangular solves",
    label: "64 × 128",
    sizes: [64, 128],
    prepare(random, size, count) {
      const [factor, rows] = [plainAlgebra.cholesky(positiveDefinite(random, size)), noise(random, size, count)];
      const [u, b, out] = [real(factor), real(rows), grid(size, count)];
      return { fast: () => algebra.solve(u, b), plain: () => plainAlgebra.solve(factor, rows, out) };
    },
  },
  {
    name: "A·Bᵀ",
    label: "2 × 128 by 64 × 128",
    sizes: [64, 128, 2],
    prepare(random, size, count, height = 1 + random.below(7)) {
      const [first, second] = [noise(random, height, count), noise(random, size, count)];
      const [a, b, out] = [real(first), real(second), grid(height, size)];
      return { fast: () => algebra.dotRows(a, b), plain: () => plainAlgebra.dotRows(first, second, out) };
    },
  },
  {
    name: "A·B",
    label: "2 × 64 by 64 × 128",
    sizes: [64, 128, 2],
    prepare(random, size, count, height = 1 + random.below(7)) {
      const [first, second] = [noise(random, height, size), noise(random, size, count)];
      const [a, b, out] = [real(first), real(second), grid(height, count)];
      return { fast: () => algebra.multiply(a, b), plain: () => plainAlgebra.multiply(first, second, out) };
    },
  },
  {
    name: "eigenvalues",
    label: "16 × 16; plain is Jacobi",
    sizes: [16, 64],
    prepare(random, size, count) {
      const rows = plainAlgebra.covariance(noise(random, 2 * size, count));
      const a = complex(rows);
      return { fast: () => eigensystem(a).values, plain: () => plainAlgebra.eigenvalues(rows) };
    },
  },
  {
    name: "ADMM constraints",
    label: "10 steps, 128 checks",
    sizes: [120],
    prepare(random, size) {
      const { checks, length, groups } = irregularChecks(random, size);
      const weights = Array.from({ length }, () => Number(random.below(8) === 0));
      const steps = noise(random, 10, length).map((row) => row.map((value) => 0.2 * value + 0.6 * Math.sign(value)));
      const [boxWeights, bits] = [real([weights]), real(steps)];
      function fast() {
        const copies = new ConstraintCopies([groups], boxWeights);
        for (let step = 0; step < steps.length; step++) {
          copies.values.slice(0, length).copyFrom(bits.band(step, 1));
          copies.step(1.6);
        }
        return copies.wishes.slice(0, length);
      }
      return { fast, plain: () => steps.map(plainParity.constraintCopies(checks, weights, 1.6)).at(-1) };
    },
  },
  {
    name: "min-sum",
    label: "256 bits, up to 4 iterations",
    sizes: [120],
    prepare(random, size) {
      const { length, groups } = irregularChecks(random, size);
      const llrs = noise(random, 1, length)[0].map((value) => 2.5 + 2.2 * value);
      const [input, schedule] = [real([llrs]), plainParity.scheduleOf(groups)];
      return {
        fast: () => minSum(groups, input, 0.75, 4).beliefs,
        plain: () => plainParity.minSum(schedule, llrs, 0.75, 4),
      };
    },
  },
  {
    name: "rotation",
    tolerance: 1e-4,
    label: "8 × 256",
    sizes: [8, 256],
    prepare(random, antennas, count) {
      const [rows, phase, frequency] = [
        noise(random, 2 * antennas, count),
        50 * random.gaussian(),
        random.gaussian() / 50,
      ];
      const [input, out] = [complex(rows), grid(2 * antennas, count)];
      return {
        fast: () => symbols.rotate(input, phase, frequency),
        plain: () => plain.rotate(rows, phase, frequency, out),
      };
    },
  },
  {
    name: "LLRs",
    label: "256 of 16-QAM",
    sizes: [1, 256],
    prepare(random, size, count) {
      const [rows, modulation] = [noise(random, 2, count), modulationOf(size)];
      const input = complex(rows);
      return {
        fast: () => symbols.demap(input, modulation, 0.1, 20),
        plain: () => plain.demap(rows, modulation, 0.1, 20),
      };
    },
  },
  {
    name: "soft decisions",
    label: "256 of 16-QAM",
    sizes: [1, 256],
    tolerance: 0.04,
    prepare(random, size, count) {
      const [rows, modulation] = [noise(random, 2, count), modulationOf(size)];
      const [input, variance] = [complex(rows), modulation.unit ** 2 / 2];
      return {
        fast: () => symbols.softDecisions(input, modulation, variance),
        plain: () => plain.expectedLevels(rows, modulation, variance),
      };
    },
  },
  {
    name: "decision sums",
    tolerance: 0.06,
    prepare(random, size, count) {
      const [rows, modulation] = [noise(random, 2, count), modulationOf(size)];
      const [turned, variance] = [plain.rotate(rows, 0.125, 0), modulation.unit ** 2 / 2];
      const { inPhase, quadrature } = plain.compare(turned, plain.expectedLevels(turned, modulation, variance));
      const energies = plain.expectedLevels(turned, modulation, variance, 2).flatMap((row) => [...row]);
      return {
        fast: () => symbols.decisionSums(complex(rows), { re: Math.SQRT1_2, im: Math.SQRT1_2 }, modulation, variance),
        plain: () => [inPhase, quadrature, energies.reduce((sum, value) => sum + value)],
      };
    },
  },
  {
    name: "tracking sums",
    label: "256",
    sizes: [1, 256],
    prepare(random, _size, count) {
      const [first, second] = [noise(random, 2, count), noise(random, 2, count)];
      const [x, d] = [complex(first), complex(second)];
      return { fast: () => symbols.compare(x, d), plain: () => plain.compare(first, second) };
    },
  },
  {
    name: "unpacking",
    label: "ci16, 8 × 2048",
    sizes: [8, 2048, 1],
    prepare(random, channels, count, kind = random.below(4)) {
      const [Values, packing, scale, offset] = [
        [Float32Array, { bits: 32, unsigned: false }, 1, 0],
        [Int16Array, { bits: 16, unsigned: false }, 2 ** -15, 0],
        [Int8Array, { bits: 8, unsigned: false }, 2 ** -7, 0],
        [Uint8Array, { bits: 8, unsigned: true }, 2 ** -7, -127.5],
      ][kind];
      const values = Values.from({ length: 2 * channels * count }, () => random.word());
      const [bytes, out] = [new Uint8Array(values.buffer), grid(2 * channels, count)];
      return {
        fast: () => unpack(bytes, packing, ComplexMatrix.blank(channels, count)),
        plain: () => plain.deinterleave(values, 2 * channels, scale, offset, out),
      };
    },
  },
  {
    name: "moments",
    label: "1024",
    sizes: [1, 1024],
    prepare(random, _size, count) {
      const rows = noise(random, 2, count);
      const input = complex(rows);
      return { fast: () => moments(input), plain: () => plain.moments(rows) };
    },
  },
  {
    name: "peak",
    prepare(random, _size, count) {
      const rows = noise(random, 2, count);
      const sizes = rows.flatMap((row) => Array.from(row, Math.abs));
      return {
        fast: () => [survey(complex(rows)).peak, countReaching(complex(rows), 1)],
        plain: () => [Math.max(...sizes), sizes.filter((size) => size >= 1).length],
      };
    },
  },
  {
    name: "a matrix for each time",
    prepare(random, size, count) {
      const columns = 1 + (size % 5);
      const matrices = Array.from({ length: size % 2 ? count : 1 }, () => noise(random, size, columns));
      const vectors = noise(random, size, count);
      function fast() {
        const batch = Batch.from(matrices.map(real));
        const inverse = batch.gram().inverse(Batch.constant(columns, 2));
        const fit = inverse.apply(batch.applyTransposed(real(vectors)));
        // The fit's normal equations give back Aᵀy.
        return algebra.combine(batch.applyTransposed(batch.apply(fit)), 1, fit, 2);
      }
      const entry = (column, time) =>
        vectors.reduce((sum, row, i) => sum + matrices[time % matrices.length][i][column] * row[time], 0);
      return {
        fast,
        plain: () => grid(columns, count).map((row, column) => row.map((_, time) => entry(column, time))),
      };
    },
  },
  {
    name: "element by element",
    prepare(random, size, count) {
      const [a, b] = [noise(random, 2, count), noise(random, 2, count)];
      const sources = Array.from({ length: size }, () => random.below(count));
      const [factors] = noise(random, 1, size);
      function corrected() {
        const row = complex(a).clone();
        correct(row, 0.1, 0.2, 1.5, 0.3);
        return row;
      }
      const fast = () => [
        algebra.combine(real(a), 2, real(b), -3),
        algebra.columnEnergies(real(a)),
        symbols.cube(complex(a)),
        innerProduct(complex(a), complex(b)),
        new Permutation(sources, factors).apply(real(a)),
        corrected(),
        product(complex(a), complex(grid(2 * count, 1).map((row, i) => row.fill(b[i % 2][i >> 1] * (i % 2 ? -1 : 1))))),
      ];
      const { inPhase, quadrature } = plain.compare(a, b);
      const expected = [
        a.map((row, i) => row.map((value, t) => 2 * value - 3 * b[i][t])),
        a[0].map((value, t) => value ** 2 + a[1][t] ** 2),
        plain.cube(a),
        [inPhase, quadrature],
        sources.map((source, i) => factors[i] * a[0][source]),
        [a[0].map((i) => i - 0.1), a[1].map((q, t) => 1.5 * (q - 0.2) + 0.3 * (a[0][t] - 0.1))],
        [inPhase, quadrature],
      ];
      return { fast, plain: () => expected };
    },
  },
];
