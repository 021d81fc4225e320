import { expect, test } from "vitest";
import { z } from "zod";
import { DETECTORS } from "../../../src/detect/detectors.js";
import { softBits } from "../../../src/detect/soft-bits.js";
import { Random } from "../../../src/dsp/random.js";
import { LdpcCode } from "../../../src/fec/ldpc.js";
import { withScratch } from "../../../src/kernels/memory.js";
import { Coding } from "../../../src/link/coding.js";
import { estimateChannels } from "../../../src/receive/channel-estimate.js";
import { attempt, succeeded } from "../../../src/receive/codeword.js";
import { CovarianceTracker } from "../../../src/receive/covariance-tracker.js";
import { burstSettings } from "../../../src/receive/settings.js";
import { drawFrame } from "../../support/frames.js";
import { makeLink } from "../../support/links.js";
import { largestDifference } from "../../support/numbers.js";
import { beamformerOracle } from "../../support/oracles.js";

const DEFAULTS = z.object(burstSettings).parse({});
const FRAMES = 600;
const CONVERGED = { detectorIterations: 5000, tolerance: 1e-6 };
const { detect } = DETECTORS["joint-qp"];

test.each(["joint-qp-rate-1-2", "joint-qp-rate-3-4"])("joint-qp converges to the optimum of %s", (name) => {
  const { tile, coding, settings, distanceTo } = beamformerOracle(name);
  expect(distanceTo(detect(tile(), coding, { ...settings, ...CONVERGED })[0])).toBeLessThan(2e-3);
  expect(distanceTo(detect(tile(), coding, { ...DEFAULTS, ...settings })[0])).toBeLessThan(0.05);
});

test("the box alone misses the optimum where the parity checks are active", () => {
  const { tile, coding, settings, distanceTo } = beamformerOracle("joint-qp-rate-1-2");
  expect(distanceTo(detect(tile(), coding, { ...settings, ...CONVERGED, anchor: "box" })[0])).toBeGreaterThan(0.4);
});

test("repeated checks make a code irregular and rank-deficient, and leave the optimum where it was", () => {
  const { tile, coding, settings, distanceTo } = beamformerOracle("joint-qp-rate-1-2");
  const { length, checks } = coding.code.matrix;
  const code = new LdpcCode({ length, checks: [...checks, ...checks.slice(0, 37)] });
  const irregular = new Coding(code, 24, coding.modulation, coding.signature);
  expect(distanceTo(detect(tile(), irregular, { ...settings, ...CONVERGED })[0])).toBeLessThan(2e-3);
});

test("dlmv passes the channel estimate at unit gain, and becomes the matched filter under heavy loading", () => {
  const { tile, coding } = beamformerOracle("joint-qp-rate-1-2");
  const run = (name, own, diagonalLoading) => DETECTORS[name].detect(own, coding, { diagonalLoading })[0];
  expect(largestDifference(run("dlmv", { ...tile(), snapshots: tile().channel }, 2), [1, 0])).toBeLessThan(1e-4);
  expect(largestDifference(run("dlmv", tile(), 1e7), run("mf", tile()))).toBeLessThan(1e-4);
  expect(largestDifference(run("dlmv", tile(), 2), run("mf", tile()))).toBeGreaterThan(0.1);
});

/** With 32 antennas, powers 1, 0.6 and 0.7, 15 dB, and 16 pilot symbols. It stops once the rate is past `enough`. */
function frameErrorRate(signatures, own, enough = 1) {
  const users = signatures.map((signature) => ({ signature, cover: "none" }));
  const link = makeLink({ pilots: [1, 1, 2], users, frame: { pilotSymbols: 16, codewords: 1 } });
  const { coding } = link.users[0];
  const settings = { ...DEFAULTS, ...own };
  const random = new Random(1);
  function fails() {
    const { received } = drawFrame(link, { antennas: 32, powers: [1, 0.6, 0.7], snr: 15 }, random);
    const { channels, ...estimate } = estimateChannels(received.slice(0, 16), link.pilots[0], 16);
    const [tile] = new CovarianceTracker(coding, settings).tiles({
      ...estimate,
      snapshots: received.slice(16),
      channel: channels,
    });
    const soft = softBits(detect(tile, coding, settings), coding.modulation);
    return !succeeded(coding, attempt(coding, 0, soft, "joint-qp", settings));
  }
  let errors = 0;
  for (let frame = 0; frame < FRAMES && errors / FRAMES <= enough; frame++) errors += Number(withScratch(fails));
  return errors / FRAMES;
}

test("the code is a signature: it takes both the checks and a permutation of one's own", () => {
  const paper = { diagonalLoading: 200 * 10 ** -1.5, responseWeight: 75 };
  expect(frameErrorRate([568, 193, 625], paper)).toBeLessThan(0.01);
  expect(frameErrorRate([568, 568, 625], paper, 0.05)).toBeGreaterThan(0.05);
  expect(frameErrorRate([568, 193, 625], { ...paper, anchor: "box" }, 0.05)).toBeGreaterThan(0.05);
});

test("the default loading does as well as the paper's", () => {
  expect(frameErrorRate([568, 193, 625], {})).toBeLessThan(0.01);
});
