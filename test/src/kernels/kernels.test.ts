import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { Random } from "../../../src/dsp/random.js";
import { multiply } from "../../../src/kernels/algebra.js";
import { addScaled, adjoint, correlateRows, covariance, product, times } from "../../../src/kernels/complex-algebra.js";
import { eigensystem } from "../../../src/kernels/eigen.js";
import { ComplexMatrix, Matrix } from "../../../src/kernels/matrix.js";
import { heap, withScratch } from "../../../src/kernels/memory.js";
import { Permutation } from "../../../src/kernels/permutation.js";
import { ReusableMatrix } from "../../../src/kernels/reusable.js";
import { KERNEL_CASES } from "../../support/kernel-cases.js";
import { complexNoise, largestDifference, numbersIn } from "../../support/numbers.js";
import { projectOntoParityPolytope } from "../../support/plain/parity.js";

/** Scratch memory that is full of NaN shows up any use of what a kernel did not write. */
function inDirtyScratch(work) {
  withScratch(() =>
    Matrix.blank(1, 1 << 18)
      .values()
      .fill(Number.NaN),
  );
  return withScratch(work);
}

describe.each([
  ["ordinary memory", (work) => work()],
  ["scratch memory", inDirtyScratch],
])("in %s", (_, inMemory) => {
  test.each(KERNEL_CASES)("$name matches its plain reference", ({ prepare, tolerance = 2e-5 }) => {
    const matches = (seed, size, count) =>
      inMemory(() => {
        const { fast, plain } = prepare(new Random(seed), size, count);
        const expected = numbersIn(plain());
        const scale = expected.reduce((largest, value) => Math.max(largest, Math.abs(value)), 1);
        expect(largestDifference(fast(), expected)).toBeLessThan(tolerance * scale);
      });
    const size = (max) => fc.integer({ min: 1, max });
    fc.assert(fc.property(fc.nat(), size(24), size(90), matches), { seed: 1, numRuns: 40 });
  });
});

test("the plain parity projection is the nearest point of the even vertices' hull", () => {
  const random = new Random(1);
  for (let trial = 0; trial < 300; trial++) {
    const f = Array.from({ length: 2 + random.below(5) }, () => 0.5 + 0.7 * random.gaussian());
    const z = projectOntoParityPolytope(f);
    for (let word = 0; word < 2 ** f.length; word++) {
      const vertex = f.map((_, i) => (word >> i) & 1);
      const isOdd = vertex.reduce((sum, bit) => sum + bit) % 2 === 1;
      // Inside every odd vertex's cut, and with no even vertex beyond the plane through z that faces f.
      if (isOdd) expect(z.reduce((sum, value, i) => sum + Math.abs(value - vertex[i]), 0)).toBeGreaterThan(1 - 1e-9);
      else expect(z.reduce((sum, value, i) => sum + (f[i] - value) * (vertex[i] - value), 0)).toBeLessThan(1e-9);
    }
  }
});

test.each([
  [1, 8, 1],
  [7, 40, 1e-12],
  [32, 3, 1e12],
  [64, 200, 1],
])(
  "the eigenvectors of %i antennas and %i snapshots at scale %s are orthonormal and diagonalise",
  (size, count, scale) => {
    const matrix = covariance(times(complexNoise(new Random(size), size, count), scale));
    const { values, beams } = eigensystem(matrix);
    const rows = beams(size);
    const diagonal = (entry) => {
      const out = ComplexMatrix.zeros(size, size);
      for (let i = 0; i < size; i++) out.set(i, i, entry(i), 0);
      return out;
    };
    const diagonalised = product(product(rows, matrix), adjoint(rows));
    expect(
      largestDifference(
        correlateRows(rows, rows),
        diagonal(() => 1),
      ),
    ).toBeLessThan(1e-5);
    expect(
      largestDifference(
        diagonalised,
        diagonal((i) => values[i]),
      ),
    ).toBeLessThan(1e-5 * values[0]);
  },
);

test("a zero matrix has zero eigenvalues", () => {
  expect(eigensystem(ComplexMatrix.zeros(5, 5)).values).toEqual([0, 0, 0, 0, 0]);
});

test("what is kept outlives scratch memory, which is freed also after an error", () => {
  const noise = complexNoise(new Random(1), 3, 9);
  const kept = withScratch(() => addScaled(noise, noise, 1).keep());
  const nextOffset = () => withScratch(() => Matrix.blank(1, 1).offset);
  const before = nextOffset();
  expect(() => withScratch(() => multiply(Matrix.zeros(4, 4), undefined))).toThrow();
  inDirtyScratch(() => {});
  expect(nextOffset()).toBe(before);
  expect(largestDifference(kept, times(noise, 2))).toBe(0);
});

test("constants stay right when there are more of them than their room holds", () => {
  const values = Matrix.from([[1, 2, 3]]);
  const permutations = [2, 3, 4].map(
    (factor) => new Permutation(new Int32Array(400_000).fill(1), new Float32Array(400_000).fill(factor)),
  );
  const results = [...permutations, ...permutations].map((permutation) => permutation.apply(values).get(0, 399_999));
  expect(results).toEqual([4, 6, 8, 4, 6, 8]);
});

test("reusable matrices never overlap, spill into ordinary memory, and give their room back", async () => {
  const isInKernels = ({ matrix }) => matrix.parts.data === heap;
  const many = Array.from({ length: 10 }, () => new ReusableMatrix(8, 40_000));
  for (const [index, { matrix }] of many.entries())
    for (let row = 0; row < 16; row++) matrix.parts.values(row).fill(index);
  inDirtyScratch(() => {});
  expect(many.map(({ matrix }) => [matrix.re(0, 0), matrix.im(7, 39_999)])).toEqual(many.map((_, i) => [i, i]));
  expect([many[0], many[9]].map(isInKernels)).toEqual([true, false]);

  many.length = 0;
  setFlagsFromString("--expose-gc");
  await vi.waitFor(() => {
    runInNewContext("gc")();
    expect(isInKernels(new ReusableMatrix(8, 40_000))).toBe(true);
  }, 10_000);
});
