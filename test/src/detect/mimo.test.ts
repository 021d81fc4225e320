import { describe, expect, test } from "vitest";
import { detectStreams } from "../../../src/detect/mimo/detector.js";
import { MIMO_DETECTORS } from "../../../src/detect/mimo/detectors.js";
import { solveJointLp } from "../../../src/detect/mimo/joint-lp.js";
import { searchExhaustively } from "../../../src/detect/mimo/max-log.js";
import { MimoModel, splitStreams } from "../../../src/detect/mimo/model.js";
import { JointSdr, solveSdr } from "../../../src/detect/mimo/sdr.js";
import { Random } from "../../../src/dsp/random.js";
import { ComplexMatrix, Matrix } from "../../../src/kernels/matrix.js";
import { withScratch } from "../../../src/kernels/memory.js";
import { mapBits } from "../../../src/link/modulation.js";
import { codeFrom, FAMILIES } from "../../support/codes.js";
import {
  codingOf,
  drawStreams,
  lpObjective,
  MIMO_SETTINGS,
  mimoErrors,
  mimoOracle,
  sdrObjective,
} from "../../support/mimo.js";
import { largestDifference, numbersIn } from "../../support/numbers.js";
import { oracleCode } from "../../support/oracles.js";

const exactly = (iterations) => ({ ...MIMO_SETTINGS, detectorIterations: iterations, tolerance: 0 });
const LDPC = oracleCode("ldpc-256-128.alist");

function jointSdrRows(block, settings) {
  const solver = new JointSdr(block, settings);
  solver.solve();
  return solver.rows;
}

test.each([
  ["sdr", solveSdr],
  ["joint-sdr", jointSdrRows],
])("%s matches its oracle", (name, solve) => {
  const { block, distanceTo, objective } = mimoOracle(name);
  const rows = solve(block(), exactly(200));
  expect(distanceTo(rows.outputs)).toBeLessThan(0.01);
  expect(Math.abs(sdrObjective(block().model, rows) / objective - 1)).toBeLessThan(0.001);
});

test.each(["polar", "convolutional", "turbo"])(
  "joint-lp on a %s code matches its oracle, and the box doesn't",
  (family) => {
    const { block, objective } = mimoOracle(`joint-lp-${family}`);
    const error = (anchor) =>
      withScratch(() => lpObjective(block().model, solveJointLp(block(), { ...exactly(800), anchor })) / objective - 1);
    expect(Math.abs(error("code"))).toBeLessThan(0.005);
    expect(error("box")).toBeLessThan(-0.05);
  },
);

test.each([
  [3, "qpsk"],
  [2, "qam16"],
  [1, "qam64"],
])("max-log on %i streams of %s is the plain minimum over all bits, with priors or by a full list", (streams, name) => {
  const coding = codingOf(codeFrom({ kind: "ldpc", n: 120, k: 60 }), streams, name);
  const random = new Random(1);
  const { model } = drawStreams(coding, { snr: 4, antennas: 3, fast: true }, random);
  const count = streams * coding.modulation.bitsPerSymbol;
  const words = Array.from({ length: 2 ** count }, (_, word) =>
    Uint8Array.from({ length: count }, (_, i) => (word >> i) & 1),
  );
  const plain = (priors) =>
    Array.from({ length: model.times }, (_, time) => {
      const own = priors.slice(time * count, (time + 1) * count);
      const costs = words.map((word) => {
        const misfit = model.slice(time, 1).misfit(splitStreams(mapBits(word, coding.modulation), streams));
        return word.reduce((cost, bit, i) => cost + bit * own[i], misfit);
      });
      const least = (i, bit) => Math.min(...costs.filter((_, index) => words[index][i] === bit));
      return own.map((prior, i) => Math.max(-20, Math.min(least(i, 1) - least(i, 0) - prior, 20)));
    });
  const block = { model, coding, firstCodeword: 0 };
  const priors = Array.from({ length: 120 }, () => 2 * random.gaussian());
  expect(largestDifference(searchExhaustively(block, Matrix.from([priors])).llrs, plain(priors))).toBeLessThan(1e-3);
  const listed = MIMO_DETECTORS["max-log"].detect(block, { exhaustiveLimit: 1, searchWidth: words.length });
  expect(largestDifference(listed.llrs, plain(priors.fill(0)))).toBeLessThan(1e-3);
});

test.each(["zf", "mmse"])("%s's LLRs mean what they say on every stream", (name) => {
  const coding = codingOf(LDPC, 4, "qpsk", 4);
  const random = new Random(2);
  let [wrong, expected] = [0, 0];
  for (let frame = 0; frame < 30; frame++) {
    const { model, payloads } = drawStreams(coding, { snr: 10 }, random);
    const llrs = detectStreams(MIMO_DETECTORS[name], model, coding, MIMO_SETTINGS).llrs.values();
    for (const [i, bit] of coding.sentBits(payloads).entries()) {
      // Weighing by size tells a stream's own variance from the mean of all.
      wrong += Math.abs(llrs[i]) * (bit ^ Number(llrs[i] < 0));
      expected += Math.abs(llrs[i]) / (1 + Math.exp(Math.abs(llrs[i])));
    }
  }
  expect(Math.abs(wrong / expected - 1)).toBeLessThan(0.1);
});

describe.each(Object.entries(MIMO_DETECTORS))("%s", (name, detector) => {
  test.each([
    ["three streams, whose codewords straddle symbol times", codingOf(FAMILIES.polar, 3, "qpsk", 6)],
    [
      "a number of times that fills no whole vector",
      codingOf(codeFrom({ kind: "convolutional", k: 33, generators: [5, 7] }), 5, "qpsk", 2),
    ],
    ["16-QAM", codingOf(FAMILIES.turbo, 4, "qam16", 2)],
    ["64-QAM", codingOf(FAMILIES.ldpc, 2, "qam64", 3)],
  ])("decodes %s", (_, coding) => {
    const refusal = detector.refusal?.(coding);
    if (name.includes("sdr") && coding.modulation.name !== "qpsk")
      expect(refusal).toMatch(/QPSK only, and the link has qam/);
    else expect(mimoErrors(name, coding, { snr: 30, antennas: 7 }, 3).fer).toBe(0);
  });

  test("gives finite LLRs with a dead channel, or too few antennas", () => {
    const coding = codingOf(LDPC, 4);
    const dead = MimoModel.of(ComplexMatrix.zeros(4, 32), [ComplexMatrix.zeros(4, 4)]);
    for (const model of [dead, drawStreams(coding, { snr: 50, antennas: 2 }, new Random(1)).model]) {
      expect(numbersIn(detectStreams(detector, model, coding, MIMO_SETTINGS)).every(Number.isFinite)).toBe(true);
    }
  });
});

test("at 4×4 and 5 dB, with a new channel for each symbol, the detectors rank as they should", () => {
  const fer = (name) => mimoErrors(name, codingOf(LDPC, 4), { snr: 5, fast: true }, 250).fer;
  const rates = ["zf", "mmse", "sdr", "max-log", "joint-sdr", "iterative-sdr"].map(fer);
  expect(rates).toEqual(rates.toSorted((a, b) => b - a));
  expect(rates[4]).toBeLessThan(0.08);
  expect(Math.max(rates[5], fer("turbo"))).toBeLessThan(rates[4] / 3);
});

test("at 8×8, the list search and soft cancellation both beat mmse", () => {
  const fer = (name) => mimoErrors(name, codingOf(LDPC, 8), { snr: 5 }, 60).fer;
  expect(fer("max-log")).toBeLessThan(0.75 * fer("mmse"));
  expect(fer("turbo")).toBeLessThan(0.5 * fer("max-log"));
});
