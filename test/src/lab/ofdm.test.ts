import { expect, test } from "vitest";
import { OFDM_FRAME, OFDM_USERS, OFDM_WAVEFORM } from "../../support/ofdm.js";
import { scenario, simulate } from "../../support/scenarios.js";

const flat = scenario({
  frame: { ...OFDM_FRAME, codewords: 7 },
  users: OFDM_USERS.map((_, index) => ({ pilot: [1, 1, 2][index] })),
  channel: { antennas: 4 },
  detectors: ["limit"],
  sweep: { setting: "channel.snr", values: [0] },
  stop: { errors: 1e6, frames: 25 },
});
const ofdm = { ...flat, level: "samples", rate: 7.68e6, waveform: OFDM_WAVEFORM };

test("with no delay spread, OFDM's limit is the single carrier's", async () => {
  const [one, many] = [(await simulate(flat)).rows[0], (await simulate(ofdm)).rows[0]];
  expect(one.hardBer.rate).toBeGreaterThan(0.03);
  expect(Math.abs(many.hardBer.rate / one.hardBer.rate - 1)).toBeLessThan(0.04);
  expect(Math.abs(many.fer.rate - one.fer.rate)).toBeLessThan(0.04);
});

test.each([
  [{ level: "symbols" }, /level: samples/],
  [{ detectors: ["bound"] }, /single carrier/],
  [{ waveform: {}, channel: { delaySpread: 1e-7 } }, /only with OFDM/],
])("%j is refused", async (changes, message) => {
  await expect(simulate({ ...ofdm, ...changes })).rejects.toThrow(message);
});
