import { describe, expect, test } from "vitest";
import { z } from "zod";
import { DETECTORS } from "../../../src/detect/detectors.js";
import { detectorSettings } from "../../../src/detect/settings.js";
import { Random } from "../../../src/dsp/random.js";
import { gram } from "../../../src/kernels/algebra.js";
import { addScaled, product } from "../../../src/kernels/complex-algebra.js";
import { withScratch } from "../../../src/kernels/memory.js";
import { mapBits } from "../../../src/link/modulation.js";
import { FAMILIES } from "../../support/codes.js";
import { codingOf, mimoErrors, wrongSigns } from "../../support/mimo.js";
import { complexNoise, mean } from "../../support/numbers.js";

const DEFAULTS = z.object(detectorSettings).parse({});

/** The share of wrong bits out of joint-qp, when a user of 0.8 the power shares the pilot. */
function contaminatedErrors(code, anchor) {
  const coding = codingOf(code, 1);
  const random = new Random(1);
  function frame() {
    const sent = coding.symbols([random.bytes(coding.payloadBytes)]);
    const other = mapBits(
      random.bytes(code.length).map((byte) => byte & 1),
      coding.modulation,
    );
    const [own, theirs] = [1, 0.8].map((power) => complexNoise(random, 16, 1, power));
    const signals = addScaled(product(own, sent), product(theirs, other), 1);
    const snapshots = addScaled(signals, complexNoise(random, 16, sent.columns, 0.1), 1);
    const covariance = gram(snapshots.parts, 1 / sent.columns);
    const tile = { snapshots, channel: addScaled(own, theirs, 1), noiseVariance: 0.1, covariance, firstCodeword: 0 };
    return wrongSigns(sent, DETECTORS["joint-qp"].detect(tile, coding, { ...DEFAULTS, anchor })[0]);
  }
  return mean(Array.from({ length: 40 }, () => withScratch(frame)));
}

describe.each(Object.entries(FAMILIES))("on a %s code, anchoring leaves fewer wrong bits than the box", (_, code) => {
  test("in joint-qp", () => {
    expect(contaminatedErrors(code, "code")).toBeLessThan(0.8 * contaminatedErrors(code, "box"));
  });

  test.each(["joint-sdr", "joint-lp"])("in %s", (name) => {
    const errors = (anchor) => mimoErrors(name, codingOf(code, 4), { snr: 9, fast: true }, 40, { anchor }).hardBer;
    expect(errors("code")).toBeLessThan(0.8 * errors("box"));
  });
});
