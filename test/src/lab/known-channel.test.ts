import { expect, test } from "vitest";
import { fromDecibels } from "../../../src/dsp/decibels.js";
import { scenario, simulate } from "../../support/scenarios.js";

const zeroForced = (knownChannel, own) =>
  scenario({
    users: [{ streams: 4, power: 0.25 }],
    knownChannel,
    detectors: ["zf"],
    sweep: { setting: "channel.snr", values: [16] },
    stop: { errors: 1e6, frames: 150 },
    ...own,
  });

test("zero forcing has the textbook error rate, which an error in the channel raises as noise would", async () => {
  // With as many antennas as streams, each stream sees one Rayleigh path.
  const rayleigh = (snr) => (1 - Math.sqrt(snr / (2 + snr))) / 2;
  for (const error of [0, 0.1]) {
    const [{ hardBer }] = (await simulate(zeroForced({ redraw: "symbol", error }))).rows;
    expect(Math.abs(hardBer.rate / rayleigh(fromDecibels(16) / 4 / (1 + 4 * error)) - 1)).toBeLessThan(0.08);
  }
});

test("a channel that stays for a frame loses codewords that one for each symbol doesn't", async () => {
  const lost = async (redraw) => (await simulate(zeroForced({ redraw }))).rows[0].counts.fer.errors;
  expect(await lost("symbol")).toBe(0);
  expect(await lost("frame")).toBeGreaterThan(3);
});

test.each([
  [{ detectors: ["auto"] }, /auto can't be told the channel. These can: zf, mmse/],
  [{ users: [{}, {}] }, /knownChannel: This takes one user/],
  [{ level: "samples" }, /at the level of symbols/],
])("a known channel is refused with %j", async (own, message) => {
  await expect(simulate(zeroForced({}, own))).rejects.toThrow(message);
});
