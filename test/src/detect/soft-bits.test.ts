import { expect, test } from "vitest";
import { equalise } from "../../../src/detect/soft-bits.js";
import { Random } from "../../../src/dsp/random.js";
import { unpackBits } from "../../../src/fec/bits.js";
import { addScaled, times } from "../../../src/kernels/complex-algebra.js";
import { ComplexMatrix } from "../../../src/kernels/matrix.js";
import { compare, rotate } from "../../../src/kernels/symbols.js";
import { MODULATIONS, mapBits } from "../../../src/link/modulation.js";
import { complexNoise } from "../../support/numbers.js";

test.each([
  ["qpsk", 0.3],
  ["qpsk", 0.001],
  ["qam16", 0.04],
  ["qam64", 0.008],
])("the gain of shrunk %s outputs and their variance of %s are found blindly", (name, variance) => {
  const random = new Random(1);
  const sent = mapBits(unpackBits(random.bytes(1500)), MODULATIONS[name]);
  const outputs = rotate(times(addScaled(sent, complexNoise(random, 1, sent.columns, variance), 1), 3e-5), 0.003, 0);
  const fitted = equalise(outputs, MODULATIONS[name]);
  const { inPhase, quadrature, energy } = compare(fitted.symbols, sent);
  expect(Math.hypot(inPhase / energy - 1, quadrature / energy)).toBeLessThan(0.02);
  expect(Math.abs(fitted.variance / variance - 1)).toBeLessThan(0.15);
});

test("silence gives erasures", () => {
  expect([...equalise(ComplexMatrix.zeros(1, 4), MODULATIONS.qpsk).symbols.real()]).toEqual([0, 0, 0, 0]);
});
