// What the page is told, checked against what the emulator was set to do.
import { expect, test } from "vitest";
import { sumCounts } from "../../../apps/dashboard/counts.js";
import { runDemo } from "../../../apps/dashboard/demo.js";
import { diagnose } from "../../../apps/dashboard/diagnosis.js";
import { toCsv } from "../../../apps/dashboard/page/csv.js";
import { rateText, withPrefix } from "../../../apps/dashboard/page/format.js";
import { PatternWatch } from "../../../apps/dashboard/pattern-watch.js";
import { spectrumOf } from "../../../apps/dashboard/spectrum.js";
import { demoSettings } from "../../../flowgraphs/demo.js";
import { loadGraph } from "../../../flowgraphs/load-graph.js";
import { Random } from "../../../src/dsp/random.js";
import { ComplexMatrix } from "../../../src/kernels/matrix.js";
import { TestPatternChecker, testPattern } from "../../../src/link/test-pattern.js";
import { connect, eventually, serving, showing, slowGraph } from "../../support/dashboard.js";
import { tempFolder } from "../../support/files.js";
import { makeLink } from "../../support/links.js";
import { SHARED_PILOT_LINK } from "../../support/paths.js";

const watch = async (graph) => connect((await showing(graph)).url);

/** Since the latest change of settings. */
function countsOf(page, lane, user = 0) {
  const moments = page.all("moments");
  return sumCounts(
    moments.filter(({ epoch }) => epoch === moments.at(-1).epoch).map(({ counts }) => counts[lane][user]),
  );
}

test("when nothing decodes, the status gives the cause", async () => {
  const otherSignature = makeLink({ users: [{ signature: 7 }] });
  const cases = [
    ["No signal", { channel: { users: [{ power: 0 }], dcOffset: 0.3 } }],
    ["No pilot found", { sent: makeLink({ pilots: [2] }) }],
    ["No pilot found", { sent: makeLink({ pilots: [2] }), channel: { antennas: 1 } }],
    ["Pilot found, CRC failing", { sent: otherSignature }],
    ["Clipping", { channel: { bits: 8, fullScale: 1, snr: -20 } }],
    ["Decoding", {}],
  ];
  const pages = await Promise.all(
    cases.map(([, options]) => watch(slowGraph(makeLink(), { ...options, settings: { detector: "dlmv" } }))),
  );
  await eventually(() => {
    expect(pages.map(({ frames }) => frames.at(-1)?.status.title)).toEqual(cases.map(([title]) => title));
    const [missed, found] = [pages[1], pages[3]].map((page) => page.all("moments").at(-1).sync);
    expect(missed.share).toBeLessThan(missed.threshold);
    expect(found.share).toBeGreaterThan(found.threshold);
    expect(Math.min(...pages[4].all("views").at(-1).clipped)).toBeGreaterThan(0.5);
  });
  expect(pages[5].all("views").at(-1).clipped).toEqual([0, 0, 0, 0]);
});

test("a source whose samples all overflow is not taken for a silent one", () => {
  const nothing = { samplesArrive: false, hearsSignal: false, bursts: 0, counts: sumCounts([]) };
  expect(diagnose({ ...nothing, growth: {} }).title).toBe("No samples");
  expect(diagnose({ ...nothing, growth: { gaps: 1 } }).title).toBe("Not keeping up");
});

test("the figures are those of the channel, for the receiver and for a second detector on a sample", async () => {
  const channel = { snr: 14, fading: "none", users: [{ carrierOffset: 40 }] };
  const page = await watch(slowGraph(makeLink(), { channel }));
  expect(await page.change("(comparison)", "detector", "mf")).toBeUndefined();
  await eventually(() => expect(countsOf(page, 1).deliveredBy.mf).toBeGreaterThan(10));
  expect(page.all("setup").at(-1).lanes).toMatchObject([
    { detector: "auto", sampled: false },
    { detector: "mf", sampled: true },
  ]);

  // Four antennas add 6 dB, so one user on a line of sight is at 20 dB, and its EVM is 10%.
  const { delivered, failed, bits, bitErrors, payloadBits, sinrSum, offsetSum, errorSum, points } = countsOf(page, 0);
  expect({ failed, bitErrors, bits, payloadBits }).toEqual({
    failed: 0,
    bitErrors: 0,
    bits: 104 * delivered,
    payloadBits: 104 * delivered,
  });
  expect(Math.abs(sinrSum / delivered - 20)).toBeLessThan(1.5);
  expect(Math.abs(offsetSum / delivered - 40)).toBeLessThan(2);
  expect(Math.abs(Math.sqrt(errorSum / points) - 0.1)).toBeLessThan(0.02);

  await eventually(() => expect(page.all("views").at(-1).sources).toBe(1));
  const { powers, eigenvalues, spectrum } = page.all("views").at(-1);
  expect(Math.abs(eigenvalues[0] - eigenvalues[2] - 20)).toBeLessThan(2);
  // Symbols of unit energy at two samples each have a power of −3 dB.
  for (const power of powers) expect(Math.abs(power + 3)).toBeLessThan(1.5);
  expect(Math.abs(spectrum.subarray(0, 24).reduce((sum, level) => sum + level) / 24 + 14)).toBeLessThan(1.5);
  expect(
    page
      .all("health")
      .at(-1)
      .blocks.map(({ name, unit }) => `${name}: ${unit}`),
  ).toEqual([
    "transmitter: samples",
    "emulator: samples",
    "realtime: samples",
    "find-bursts: bursts",
    "decode-bursts: codewords",
  ]);
});

test("a receiver in stages, from a graph file, gets both constellations", async () => {
  const stages = [
    "condition",
    "matched-filter",
    "frame-sync",
    "track",
    "estimate",
    "covariance",
    "detect",
    "llr",
    "decode",
    "crc",
  ];
  const blocks = {
    transmitter: { type: "transmitter", rate: "16k" },
    emulator: { type: "emulator", antennas: 4, snr: 20 },
    realtime: { type: "realtime", lossless: true },
    ...Object.fromEntries(stages.map((type) => [type, { type }])),
    lines: { type: "json-lines", path: "out.jsonl" },
  };
  const at = tempFolder({
    "g.yaml": JSON.stringify({ version: 1, link: SHARED_PILOT_LINK, blocks, connections: [Object.keys(blocks)] }),
  });
  const page = await watch(await loadGraph(at("g.yaml")));
  await eventually(() => expect(Math.min(countsOf(page, 0, 2).points, countsOf(page, 1, 2).points)).toBeGreaterThan(0));
  expect(page.all("setup")[0].lanes.map(({ detector }) => detector)).toEqual(["joint-qp", "mmse"]);
});

test("in the demo, one signature mixes the users up, and a new graph keeps the other settings", async () => {
  const settings = demoSettings.parse({ rate: 2e4, antennas: 8, snr: 20 });
  const page = await connect((await serving((dashboard, signal) => runDemo(dashboard, settings, signal))).url);
  await eventually(() => expect(countsOf(page, 0).delivered).toBeGreaterThan(10));
  expect(countsOf(page, 0).mistaken).toBe(0);
  expect(await page.change("emulator", "antennas", 65)).toMatch(/at most 64/);
  await page.change("comparison", "detector", "dlmv");
  await page.change("emulator", "antennas", 6);
  await page.change("emulator", "signatures", "same");
  await eventually(() => {
    expect(page.frames.at(-1).status.title).toBe("Users mixed up");
    expect(countsOf(page, 0, 1).bitErrors).toBeGreaterThan(0);
    expect(page.all("views").at(-1).powers).toHaveLength(6);
  });
  expect(page.all("setup").at(-1).lanes[1].detector).toBe("dlmv");

  // A user that the receiver takes for absent is not left out of its error rate.
  await page.change("emulator", "signatures", "distinct");
  await page.change("emulator", "contamination", 1e-6);
  await eventually(() => expect(countsOf(page, 0, 1).overlooked).toBeGreaterThan(4));
});

test("looking at only some intact payloads gives the bit errors that looking at all does", () => {
  const [user] = makeLink().users;
  const [watch, checker] = [new PatternWatch(user), new TestPatternChecker(user.signature, 13)];
  const random = new Random(1);
  for (let counter = 0; counter < 500; counter++) {
    const intact = counter === 0 || random.uniform() > 0.1;
    const payload = testPattern(user.signature, counter, 13).map((byte) =>
      intact ? byte : byte ^ (random.word() & random.word()),
    );
    expect(watch.check(payload, intact)).toBe(checker.check(payload, intact));
  }
  for (let count = 0; count < 16; count++) watch.check(random.bytes(13), true);
  expect(watch.check(random.bytes(13), true)).toBeUndefined();
});

test("a tone stands at its frequency in the spectrum", () => {
  const phases = Array.from({ length: 512 }, (_, t) => (2 * Math.PI * t) / 8);
  const spectrum = spectrumOf(ComplexMatrix.from([phases.map(Math.cos)], [phases.map(Math.sin)]));
  expect(spectrum.indexOf(Math.max(...spectrum)) / spectrum.length - 0.5).toBe(1 / 8);
});

test("with no errors a rate shows its bound, and text in a CSV stays text", () => {
  const texts = [
    [0, 30000],
    [3, 1000],
    [1, 2],
    [0, 0],
  ].map(([errors, trials]) => rateText({ errors, trials }));
  expect(texts).toEqual(["< 1.0×10⁻⁴", "3.0×10⁻³", "0.50", "–"]);
  expect([999_700, -2500, 0].map((value) => withPrefix(value, "Hz"))).toEqual(["1 MHz", "−2.5 kHz", "0 Hz"]);
  expect(toCsv([["=1+1", '@a,"b"', "-x", -1.5, Number.NaN]])).toBe(`'=1+1,"'@a,""b""",'-x,-1.5,\r\n`);
});
