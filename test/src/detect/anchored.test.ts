import { expect, test } from "vitest";
import { z } from "zod";
import { CodeAnchor } from "../../../src/detect/code-anchor.js";
import { DETECTORS } from "../../../src/detect/detectors.js";
import { blockOf } from "../../../src/detect/relaxation.js";
import { detectorSettings } from "../../../src/detect/settings.js";
import { estimateErrorVariance } from "../../../src/detect/socp.js";
import { Random } from "../../../src/dsp/random.js";
import { cholesky, dotRows, gram, solve, transpose } from "../../../src/kernels/algebra.js";
import { addScaled, product, realForm, times } from "../../../src/kernels/complex-algebra.js";
import { Coding } from "../../../src/link/coding.js";
import { makeLink } from "../../support/links.js";
import { complexNoise, largestDifference } from "../../support/numbers.js";
import { beamformerOracle, readOracle } from "../../support/oracles.js";

const DEFAULTS = z.object(detectorSettings).parse({});
const CONVERGED = { detectorIterations: 3000, tolerance: 1e-6 };
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** The two beams that give these outputs, as rows. */
function beamsOf({ snapshots: { parts } }, outputs) {
  return transpose(solve(cholesky(gram(parts)), dotRows(parts, outputs.parts)));
}

/** The cost as the paper writes it. */
function objective({ gamma, alpha, errorVariance, p, mu = 0 }, tile, outputs) {
  const [beams, channel] = [beamsOf(tile, outputs), transpose(realForm(tile.channel))];
  const costOf = (axis) => {
    const [w, x] = [beams.values(axis), outputs.parts.values(axis)];
    const [response, crosstalk] = [dot(w, channel.values(axis)), dot(w, channel.values(1 - axis))];
    const power = dot(x, x) / x.length + gamma * dot(w, w);
    if (alpha) return power + alpha * ((response - 1) ** 2 + crosstalk ** 2);
    const inverseErf = { 0.95: 1.163087 }[p];
    const slack = Math.max(0, inverseErf * Math.sqrt(errorVariance * dot(w, w)) + 1 - response);
    return Math.sqrt(power + (crosstalk ** 2 + (errorVariance / 2) * dot(w, w)) / (1 - p)) + mu * slack;
  };
  return costOf(0) + costOf(1);
}

test.each([
  ["joint-qp", "joint-qp-qam16", {}],
  ["socp", "socp", {}],
  ["joint-socp", "joint-socp", {}],
  ["joint-socp", "joint-socp", { warmStart: 0 }],
])("%s matches the oracle %s with %o", (detector, name, own) => {
  const { tile, coding, settings, distanceTo } = beamformerOracle(name);
  const run = (more) => DETECTORS[detector].detect(tile(), coding, { ...DEFAULTS, ...settings, ...own, ...more })[0];
  const oracle = readOracle(name);
  expect(distanceTo(run(CONVERGED))).toBeLessThan(1e-3);
  expect(Math.abs(objective(oracle, tile(), run(CONVERGED)) / oracle.objective - 1)).toBeLessThan(1e-3);
  expect(distanceTo(run({}))).toBeLessThan(0.07);
});

test("a warm start leaves joint-socp nearer to the optimum", () => {
  const { tile, coding, settings, distanceTo } = beamformerOracle("joint-socp");
  const after = (warmStart) =>
    distanceTo(
      DETECTORS["joint-socp"].detect(tile(), coding, {
        ...DEFAULTS,
        ...settings,
        detectorIterations: 10,
        warmStart,
      })[0],
    );
  expect(after(10)).toBeLessThan(0.6 * after(0));
});

test("splitting each check in two by a hidden variable leaves the optimum where it was", () => {
  const { tile, coding, settings, distanceTo } = beamformerOracle("joint-qp-rate-1-2");
  const { length, dimension, constraints } = coding.code;
  const hiddenChecks = constraints.checks.flatMap((check, index) =>
    [check.slice(0, 3), check.slice(3)].map((half) => [...half, length + index]),
  );
  const code = {
    length,
    dimension,
    constraints: { checks: [], hiddenVariables: hiddenChecks.length / 2, hiddenChecks },
  };
  const split = new Coding(code, 24, coding.modulation, coding.signature);
  expect(distanceTo(DETECTORS["joint-qp"].detect(tile(), split, { ...settings, ...CONVERGED })[0])).toBeLessThan(2e-3);
});

test.each([
  ["qpsk", { kind: "ldpc", n: 99, k: 50 }, 4],
  ["qam16", { kind: "ldpc", n: 102, k: 50 }, 4],
  ["qam64", { kind: "ldpc", n: 128, k: 64 }, 6],
])(
  "the anchor of straddling %s codewords takes a user's own symbols, and no one else's",
  (modulation, code, codewords) => {
    const [own, other] = makeLink({ pilots: [1, 1], frame: { modulation, code, codewords } }).users;
    const block = blockOf(own.coding);
    const random = new Random(1);
    function distance({ coding }) {
      const payloads = Array.from({ length: codewords }, () => random.bytes(coding.payloadBytes));
      const outputs = coding.symbols(payloads).slice(block.symbols).clone().parts;
      const anchor = new CodeAnchor(own.coding, block.codewords, "code");
      return Array.from({ length: 300 }, () => anchor.step(outputs)).at(-1);
    }
    expect(block.codewords).toBe(codewords / 2);
    expect(distance(own)).toBeLessThan(1e-3);
    expect(distance(other)).toBeGreaterThan(0.01);
  },
);

test.each([
  ["joint-qp", "joint-qp-rate-1-2"],
  ["socp", "socp"],
  ["joint-socp", "joint-socp"],
])("strictly linear %s has one complex beam, at a cost a little over the widely linear one", (detector, name) => {
  const { tile, coding, settings } = beamformerOracle(name);
  const run = (beamformer) => DETECTORS[detector].detect(tile(), coding, { ...settings, ...CONVERGED, beamformer })[0];
  function mismatch(outputs) {
    const beams = beamsOf(tile(), outputs);
    const turned = beams.values(0).map((_, i, first) => (i % 2 === 0 ? -first[i + 1] : first[i - 1]));
    return largestDifference(turned, beams.values(1));
  }
  expect(mismatch(run("strictly-linear"))).toBeLessThan(1e-4);
  expect(mismatch(run("widely-linear"))).toBeGreaterThan(1e-3);
  const oracle = readOracle(name);
  const ratio = objective(oracle, tile(), run("strictly-linear")) / oracle.objective;
  expect(ratio).toBeGreaterThan(1);
  expect(ratio).toBeLessThan(1.2);
});

test.each([0.1, 0.3, 0.6])("the estimate of the error variance follows a contamination of %d", (power) => {
  const random = new Random(2);
  const estimates = Array.from({ length: 30 }, () => {
    const channels = [1, power].map((gain) => complexNoise(random, 64, 1, gain));
    const signals = channels.map((channel) => product(channel, complexNoise(random, 1, 1024)));
    const snapshots = addScaled(addScaled(signals[0], signals[1], 1), complexNoise(random, 64, 1024), 1);
    const channel = addScaled(channels[0], channels[1], 1);
    return estimateErrorVariance({ channel, covariance: gram(snapshots.parts, 1 / 1024), noiseVariance: 1 });
  });
  expect(Math.abs(estimates.reduce((sum, value) => sum + value) / 30 / power - 1)).toBeLessThan(0.2);
});

test.each(["socp", "joint-socp"])(
  "%s gives the same outputs at any scale, and outlives a hopeless estimate",
  (name) => {
    const { tile, coding } = beamformerOracle("joint-socp");
    function run(scale, own) {
      const [snapshots, channel] = [times(tile().snapshots, scale), times(tile().channel, scale)];
      const covariance = gram(snapshots.parts, 1 / snapshots.columns);
      const scaled = { snapshots, channel, covariance, noiseVariance: 0.1 * scale ** 2, firstCodeword: 0 };
      return DETECTORS[name].detect(scaled, coding, { ...DEFAULTS, ...own })[0];
    }
    expect(largestDifference(run(1e-9), run(1e9))).toBeLessThan(5e-3);
    expect(run(1, { errorVariance: 1e4 }).real().every(Number.isFinite)).toBe(true);
  },
);
