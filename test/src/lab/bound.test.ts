import { expect, test } from "vitest";
import { normalQuantile, normalTail } from "../../../src/dsp/normal.js";
import { Random } from "../../../src/dsp/random.js";
import { LdpcCode } from "../../../src/fec/ldpc.js";
import { ensembleWeights, exactWeights } from "../../../src/lab/weights.js";
import { RATE_1_2 } from "../../support/paths.js";
import { inWhiteNoise, scenario, simulate } from "../../support/scenarios.js";

test("the normal tail and its inverse agree with the tables", () => {
  const tails = [0.841344746, 0.5, 0.022750132, 1.349898e-3, 9.865876e-10];
  for (const [index, x] of [-1, 0, 2, 3, 6].entries()) expect(normalTail(x) / tails[index]).toBeCloseTo(1, 6);
  expect(normalQuantile(0.95)).toBeCloseTo(1.644853627, 7);
  expect(normalQuantile(0.001)).toBeCloseTo(-3.090232306, 7);
});

test("the exact weights are those of the (15, 11) Hamming code", () => {
  const checks = [1, 2, 4, 8].map((mask) => [...Array(15).keys()].filter((bit) => (bit + 1) & mask));
  const weights = exactWeights(new LdpcCode({ length: 15, checks }));
  expect(weights.map(({ weight }) => weight)).toEqual([3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 15]);
  expect(weights.map(({ logCount }) => Math.round(Math.exp(logCount)))).toEqual([
    35, 105, 168, 280, 435, 435, 280, 168, 105, 35, 1,
  ]);
  // The code is cyclic, so every bit has the same share of the ones.
  for (const { weight, messageShare } of weights) expect(messageShare).toBeCloseTo(weight / 15);
});

test("the ensemble's weights are the mean over randomly joined graphs", () => {
  const checks = [
    [0, 1, 2, 3],
    [0, 1, 4, 5, 6],
    [0, 2, 4, 7],
    [1, 3, 5, 6, 7],
  ];
  const random = new Random(1);
  const ones = Array.from({ length: 256 }, (_, word) => word.toString(2).replaceAll("0", "").length);
  const mean = new Float64Array(9);
  for (let graph = 0; graph < 4000; graph++) {
    const edges = checks.flat();
    const masks = checks.map((check) =>
      check.reduce((mask) => mask ^ (1 << edges.splice(random.below(edges.length), 1)[0]), 0),
    );
    for (let word = 1; word < 256; word++)
      if (masks.every((mask) => ones[word & mask] % 2 === 0)) mean[ones[word]] += 1 / 4000;
  }
  for (const { weight, logCount } of ensembleWeights({ length: 8, checks })) {
    expect(Math.abs(Math.exp(logCount) - mean[weight])).toBeLessThan(0.02 + 0.03 * mean[weight]);
  }
});

test.each([
  ["exact", { kind: "ldpc", n: 48, k: 24 }, 6],
  ["ensemble", RATE_1_2, 8],
])("with %s weights the bound lies over the coded rate, and on the hard-decision one", async (_, code, snr) => {
  const contents = { ...inWhiteNoise({ code }, [snr], { frames: 1000 }), detectors: ["limit", "bound"] };
  const [limit, bound] = (await simulate(contents)).rows;
  expect(Math.abs(bound.hardBer.rate / limit.hardBer.rate - 1)).toBeLessThan(0.1);
  expect(bound.ber.rate).toBeGreaterThan(limit.ber.rate);
  expect(bound.ber.rate).toBeLessThan(0.1);
});

test("given dlmv's loading, the bound's SINR predicts dlmv's hard decisions on a shared pilot", async () => {
  const own = {
    frame: { code: RATE_1_2, pilotSymbols: 256, codewords: 4 },
    users: [{ pilot: 1 }, { pilot: 1, power: 0.2, listed: false }],
    channel: { antennas: 16 },
    receiver: { diagonalLoading: 20 },
    detectors: ["dlmv", "bound"],
    sweep: { setting: "channel.snr", values: [-7] },
    stop: { frames: 100, errors: 1000 },
  };
  const [dlmv, bound] = (await simulate(scenario(own))).rows;
  expect(Math.abs(bound.hardBer.rate / dlmv.hardBer.rate - 1)).toBeLessThan(0.15);
});
