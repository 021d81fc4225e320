import { readdirSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { readSmallFile } from "../../../src/config/files.js";
import { fromDecibels } from "../../../src/dsp/decibels.js";
import { normalTail } from "../../../src/dsp/normal.js";
import { Random } from "../../../src/dsp/random.js";
import { SampleBuffer } from "../../../src/dsp/sample-buffer.js";
import { runJob } from "../../../src/lab/batch.js";
import { addOutcome, estimate, noCounts } from "../../../src/lab/counts.js";
import { Frames } from "../../../src/lab/frames.js";
import { loadScenario, planScenario } from "../../../src/lab/plan.js";
import { readResults } from "../../../src/lab/results.js";
import { Stage } from "../../../src/lab/stage.js";
import { receiverNames } from "../../../src/receive/settings.js";
import { largestDifference } from "../../support/numbers.js";
import { fromRoot, RATE_1_2, RATE_3_4 } from "../../support/paths.js";
import { countsOf, inWhiteNoise, scenario, simulate } from "../../support/scenarios.js";

test("each curve stops at the first batch with enough errors, or at the most frames", async () => {
  const { rows, complete } = await simulate(scenario());
  expect(complete).toBe(true);
  expect(new Set(rows.map(({ counts }) => counts.frames)).size).toBeGreaterThan(1);
  for (const { counts } of rows) {
    expect(counts.fer.errors >= 20 || counts.frames === 150).toBe(true);
    expect(counts.fer.errors).toBeLessThan(20 + 25);
  }
});

test("the counts are the same when jobs are copied, run ahead and end out of order, but not with another seed", async () => {
  const random = new Random(1);
  const runner = { capacity: 7, run: (job) => setTimeout(random.below(9), structuredClone(job)).then(runJob) };
  const expected = countsOf(await simulate(scenario()));
  expect(countsOf(await simulate(scenario(), { runner }))).toEqual(expected);
  expect(countsOf(await simulate(scenario({ seed: 1 })))).not.toEqual(expected);
});

test("a sweep carries on after an interruption, also with more errors asked for and a detector added", async () => {
  const first = await simulate(scenario(), { batches: 3 });
  expect(first.complete).toBe(false);
  const longer = scenario({ detectors: ["dlmv", "mf", "limit"], stop: { errors: 40, frames: 150 } });
  const work = [];
  const runner = { capacity: 1, run: async (job) => work.push(...job.receivers) && runJob(job) };
  const resumed = await simulate(longer, { earlier: readResults(JSON.stringify(first)).counts, runner });
  expect(countsOf(resumed)).toEqual(countsOf(await simulate(longer)));
  const framesIn = ({ rows }) => rows.reduce((sum, { counts }) => sum + counts.frames, 0);
  expect(25 * work.length).toBe(framesIn(resumed) - framesIn(first));
});

test("every detector of the product runs, and sees the same frames whoever else does", async () => {
  const own = { channel: { antennas: 4 }, sweep: { setting: "channel.snr", values: [8] }, stop: { frames: 25 } };
  const all = countsOf(await simulate(scenario({ ...own, detectors: receiverNames })));
  expect(all.map(({ label }) => label)).toEqual(receiverNames);
  for (const { fer } of all) expect(fer.errors).toBeLessThan(20);
  const [alone] = countsOf(await simulate(scenario({ ...own, detectors: ["joint-qp"] })));
  expect(all).toContainEqual(alone);
});

test.each([
  ["qpsk", 7, (x) => normalTail(x)],
  ["qam16", 13, (x) => (3 * normalTail(x / 5 ** 0.5) + 2 * normalTail((3 * x) / 5 ** 0.5)) / 4],
  ["qam64", 20, (x) => (7 * normalTail(x / 21 ** 0.5) + 6 * normalTail((3 * x) / 21 ** 0.5)) / 12],
])("hard decisions on %s in white noise err as theory says", async (modulation, snr, theory) => {
  const frame = { modulation, codewords: 3, code: RATE_1_2 };
  const [{ hardBer }] = (await simulate(inWhiteNoise(frame, [snr], { frames: 600 }))).rows;
  const expected = theory(Math.sqrt(fromDecibels(snr)));
  expect(Math.abs(hardBer.rate / expected - 1)).toBeLessThan(0.05);
  expect(hardBer.high / hardBer.low).toBeLessThan(1.08);
});

test("a frame has the same payloads and fading as samples and as symbols", () => {
  const users = [{ pilot: 1 }, { pilot: "none", power: 0.5 }];
  const own = {
    users,
    level: "samples",
    waveform: { samplesPerSymbol: 1 },
    sweep: { setting: "channel.snr", values: [99] },
  };
  const stage = new Stage(planScenario(scenario(own)).points[0].setup, readSmallFile);
  const frames = new Frames(stage, 3);
  const stream = new SampleBuffer();
  for (const chunk of frames.samples()) {
    stream.append(chunk);
    stream.retainFrom(0);
  }
  for (const frame of [0, 1, 2]) {
    const start = 64 + frame * (64 + 144);
    expect(frames.frameAt(start, 0)).toBe(frame);
    expect(largestDifference(stream.window(start, 144), frames.symbols(frame).received)).toBeLessThan(1e-3);
  }
});

test("through the sample chain, a burst that is never found counts as lost, with half of its bits", async () => {
  const own = {
    level: "samples",
    waveform: { maxCarrierOffset: 500 },
    frame: { code: RATE_1_2, pilotSymbols: 64, codewords: 2 },
    users: [{ carrierOffset: 300, delay: 700.4 }],
    detectors: ["mmse"],
    sweep: { setting: "channel.snr", values: [-40, 15] },
    stop: { frames: 25 },
  };
  const [lost, clean] = (await simulate(scenario(own))).rows;
  expect([lost.fer.rate, lost.ber.rate, lost.hardBer.rate]).toEqual([1, 0.5, 0.5]);
  expect([clean.fer.rate, clean.counts.fer.trials]).toEqual([0, 50]);
  expect(clean.hardBer.rate).toBeLessThan(1e-3);
});

test("joint-qp serves codes of 128, 256 and 512 bits in one burst, two of them on one pilot", async () => {
  const own = {
    frame: { code: RATE_3_4, codewords: 4 },
    users: [
      { name: "a", pilot: 1, code: { kind: "ldpc", n: 128, k: 96 } },
      { name: "b", pilot: 2 },
      { name: "c", pilot: 3, code: { kind: "ldpc", n: 512, k: 256 } },
      { name: "d", pilot: 1, power: 0.15, listed: false },
    ],
    channel: { antennas: 12 },
    detectors: ["mf", "joint-qp"],
    sweep: { setting: "channel.snr", values: [12] },
    stop: { frames: 100, errors: 1000 },
  };
  const [mf, joint] = (await simulate(scenario(own))).rows;
  expect(joint.counts.fer.trials).toBe(100 * (8 + 4 + 2));
  expect(joint.fer.rate).toBeLessThan(mf.fer.rate / 5);
});

test("the intervals cover the true rate about 95 times in 100 when errors come in clumps", () => {
  const random = new Random(1);
  const covers = Array.from({ length: 500 }, () => {
    const counts = noCounts();
    for (let frame = 0; frame < 600; frame++) {
      const errors = [random.uniform() < 0.05 ? random.below(41) : 0, 100];
      addOutcome(counts, { ber: errors, hardBer: errors, fer: errors });
    }
    const { low, high } = estimate(counts, "ber");
    return low < 0.01 && high > 0.01;
  });
  expect(Math.abs(covers.filter(Boolean).length / 500 - 0.95)).toBeLessThan(0.03);
});

test.each(readdirSync(fromRoot("flowgraphs/scenarios")))("%s can be planned", (name) => {
  expect(loadScenario(fromRoot(`flowgraphs/scenarios/${name}`)).points.length).toBeGreaterThan(1);
});
