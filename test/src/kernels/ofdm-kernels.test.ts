import { expect, test } from "vitest";
import { Random } from "../../../src/dsp/random.js";
import { adjoint, product, sideBySide, solveHermitian } from "../../../src/kernels/complex-algebra.js";
import { Correlator } from "../../../src/kernels/correlator.js";
import { Fft } from "../../../src/kernels/fft.js";
import { ComplexMatrix } from "../../../src/kernels/matrix.js";
import { productOnSubcarriers, solveOnSubcarriers } from "../../../src/kernels/subcarriers.js";
import { complexNoise, largestDifference } from "../../support/numbers.js";

const random = new Random(1);

test.each([64, 128, 256, 512, 1024, 2048])("an FFT of %i points is the DFT", (size) => {
  const bins = Array.from({ length: 37 }, () => random.below(2 * size) - size);
  const part = (of) =>
    Array.from({ length: size }, (_, n) => bins.map((bin) => of((-2 * Math.PI * bin * n) / size) / Math.sqrt(size)));
  const rows = complexNoise(random, 5, size);
  const expected = product(rows, ComplexMatrix.from(part(Math.cos), part(Math.sin)));
  expect(largestDifference(new Fft(size, bins).apply(rows), expected)).toBeLessThan(2e-5);
});

test("correlation is the same by a power of two as by a power of four", () => {
  const [templates, beams] = [complexNoise(random, 2, 20, 0.05), complexNoise(random, 4, 128)];
  const [odd, even] = [128, 256].map((size) => new Correlator(templates, size).power(beams, 1, 100));
  expect(largestDifference(odd, even)).toBeLessThan(1e-4);
});

const WIDTH = 12;

function on(matrix, k) {
  return Array.from({ length: matrix.columns / WIDTH }, (_, column) => matrix.slice(column * WIDTH + k, 1)).reduce(
    sideBySide,
  );
}

test("products and solutions on subcarriers are those of each subcarrier's matrices", () => {
  const [a, b] = [complexNoise(random, 5, 3 * WIDTH), complexNoise(random, 3, 3 * WIDTH)];
  const gram = productOnSubcarriers(a, a, WIDTH, "first");
  const results = [
    productOnSubcarriers(a, b, WIDTH),
    productOnSubcarriers(a, b, WIDTH, "second"),
    solveOnSubcarriers(sideBySide(gram, b), WIDTH),
  ];
  for (let k = 0; k < WIDTH; k++) {
    const [left, right] = [on(a, k), on(b, k)];
    const expected = [
      product(left, right),
      product(left, adjoint(right)),
      solveHermitian(product(adjoint(left), left), right),
    ];
    expect(
      largestDifference(
        results.map((result) => on(result, k)),
        expected,
      ),
    ).toBeLessThan(1e-4);
  }
});
