import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decodeBursts, findBursts, matchedFilter, rawSource, transmitter } from "../../blocks/index.js";
import { Random } from "../../src/dsp/random.js";
import { addScaled, product } from "../../src/kernels/complex-algebra.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { Link } from "../../src/link/link.js";
import { receiverNames } from "../../src/receive/settings.js";
import { tempFolder } from "../support/files.js";
import { complexNoise } from "../support/numbers.js";
import { OFDM_USERS, ofdmLink } from "../support/ofdm.js";
import { fromRoot } from "../support/paths.js";
import { chunked, collect, joined, onAir, score } from "../support/streams.js";
import { needs } from "../support/system.js";

const RATE = { sampleRate: 7.68e6 };
const LINK = Link.load(fromRoot("flowgraphs/links/ofdm.yaml"));
const INDOORS = { antennas: 8, snr: 3, delaySpread: 100e-9, users: OFDM_USERS };

const receive = (link, events, settings = {}) =>
  collect(events, findBursts({ link }), decodeBursts({ link, workers: 1, ...settings }));

/** Sends some bursts, and expects all of the codewords of the users that the receiver lists. */
async function expectAll(link, channel, { listed = link, bursts = 2, sending = {} } = {}) {
  const codewords = await receive(listed, await onAir(link, channel, { bursts, ...sending }));
  expect(score(listed, codewords, bursts)).toMatchObject({ lost: 0, wrong: 0 });
  expect(codewords.filter(({ ok }) => !ok)).toEqual([]);
  return codewords;
}

test("each user is delivered with its own arrival and carrier, also on a shared pilot", async () => {
  const codewords = await expectAll(LINK, { ...INDOORS, snr: 0 });
  for (const { user, sample, carrierOffset } of codewords) {
    const truth = OFDM_USERS["abc".indexOf(user)];
    expect(Math.abs(carrierOffset - truth.carrierOffset)).toBeLessThan(25);
    expect(Math.abs((sample % (64 + 7672)) - 64 - truth.delay)).toBeLessThan(2);
  }
});

test.each([
  ["users in perfect step on a flat channel, with no noise", { snr: undefined, delaySpread: 0, users: [{}, {}, {}] }],
  ["users at both ends of the prefix", { users: [{ delay: 0 }, { delay: 31 }, { delay: 15 }] }],
  ["carriers at both ends of their range", { users: [-1000, 1000, 0].map((carrierOffset) => ({ carrierOffset })) }],
  ["clocks 100 ppm off", { users: [100, -100, 0].map((clockError) => ({ clockError })) }],
  ["a user 20 dB under the other on its pilot", { snr: 22, users: [{}, { power: 0.01, delay: 2 }, {}] }],
  ["oscillators 20 Hz wide", { users: OFDM_USERS.map((user) => ({ ...user, phaseNoise: 20 })) }],
  ["1 µs of delay spread", { delaySpread: 1e-6 }],
])("%s", (_, channel) => expectAll(LINK, { ...INDOORS, ...channel }));

test("an offset of several subcarriers", async () => {
  const link = ofdmLink({ waveform: { maxCarrierOffset: 40_000 } });
  const users = OFDM_USERS.map((user) => ({ ...user, carrierOffset: user.carrierOffset - 35_000 }));
  const [{ carrierOffset }] = await expectAll(link, { ...INDOORS, users }, { bursts: 1 });
  expect(Math.abs(carrierOffset + 34_300)).toBeLessThan(200);
});

test("an unlisted user on the same pilot", () =>
  expectAll(
    ofdmLink({ pilots: [1, 1] }),
    { ...INDOORS, users: OFDM_USERS.slice(0, 2) },
    { listed: ofdmLink({ pilots: [1] }) },
  ));

test("a listed user who is silent costs the others nothing", async () => {
  const events = await onAir(
    LINK,
    { ...INDOORS, snr: 20, users: [{}, { delay: 3 }] },
    { bursts: 2, users: ["b", "c"] },
  );
  const codewords = await receive(LINK, events);
  expect(score(LINK, codewords, 2)).toEqual({ sent: 168, lost: 56, wrong: 0 });
  expect(codewords.filter(({ miss }) => miss === "no-pilot")).toHaveLength(56);
});

test("a noise jammer 10 dB over the users", async () => {
  const [samples, random] = [joined(await onAir(LINK, { ...INDOORS, snr: 6 }, { bursts: 2 })), new Random(1)];
  const jammed = addScaled(
    samples,
    product(complexNoise(random, 8, 1), complexNoise(random, 1, samples.columns, 10)),
    1,
  );
  expect(score(LINK, await receive(LINK, chunked(jammed, [5000], RATE)), 2)).toMatchObject({ lost: 0, wrong: 0 });
});

test.each([
  [64, 16, 48, 1, "qpsk", 6],
  [128, 16, 96, 2, "qam16", 12],
  [2048, 144, 1200, 3, "qam64", 57],
])("%i points, back to back", (fftSize, cyclicPrefix, subcarriers, antennas, modulation, codewords) => {
  const frame = { pilotSymbols: 3 * subcarriers, modulation, codewords };
  const link = ofdmLink({ pilots: [1], waveform: { fftSize, cyclicPrefix, subcarriers }, frame });
  const channel = { antennas, snr: 25, delaySpread: 100e-9, doppler: 1, users: [{ carrierOffset: 300, delay: 0.4 }] };
  return expectAll(link, channel, { bursts: 3, sending: { gap: 0 } });
});

test.each([104, 416])("short bursts of 64 points that each fade anew, with a pilot of %i", (pilotSymbols) => {
  const waveform = { fftSize: 64, cyclicPrefix: 16, subcarriers: 52 };
  const link = ofdmLink({ pilots: [1], waveform, frame: { pilotSymbols, codewords: 2 } });
  return expectAll(link, { antennas: 4, snr: 30 }, { bursts: 12 });
});

test.each([
  [128, 72, [1, 1], 12],
  [64, 52, [4], 8],
  [64, 24, [2], 4],
  [256, 208, [2, 2], 52],
])("%i points and %i subcarriers are enough for users of %j streams", (fftSize, subcarriers, counts, codewords) => {
  const users = counts.map((streams) => ({ streams }));
  const link = ofdmLink({
    pilots: counts.map((_, index) => 1 + 10 * index),
    waveform: { fftSize, cyclicPrefix: 16, subcarriers },
    frame: { pilotSymbols: 2 * subcarriers, codewords },
    users,
  });
  return expectAll(link, { antennas: 8, snr: 30, users }, { bursts: 8 });
});

test.each(["mmse", "pilot-beam", "power-sic"])("%s hears 64-QAM 25 dB under another user's pilot", async (detector) => {
  const link = ofdmLink({ pilots: [1, 2], frame: { modulation: "qam64", codewords: 30 } });
  const events = await onAir(link, { antennas: 8, snr: 45, users: [{}, { power: 0.003 }] }, { bursts: 1 });
  expect(score(link, await receive(link, events, { detector }), 1)).toEqual({ sent: 60, lost: 0, wrong: 0 });
});

test("a code without parity checks still tells the senders of a pilot apart", () =>
  expectAll(ofdmLink({ frame: { code: { kind: "convolutional", k: 122 } } }), { ...INDOORS, snr: 6 }, { bursts: 3 }));

const OWN_PILOTS = ofdmLink({ pilots: [1, 2], frame: { codewords: 5 } });
const ownPilots = onAir(OWN_PILOTS, { ...INDOORS, snr: 10, users: OFDM_USERS.slice(1) }, { bursts: 1 });

test.each(receiverNames)("%s receives OFDM", async (detector) => {
  const codewords = await receive(OWN_PILOTS, await ownPilots, {
    detector,
    constellation: true,
    detectorIterations: 10,
  });
  expect(score(OWN_PILOTS, codewords, 1)).toEqual({ sent: 10, lost: 0, wrong: 0 });
  expect(codewords[0].constellation).toHaveLength(256);
});

const STREAMS = ofdmLink({ pilots: [1, 10], frame: { codewords: 8 }, users: [{ streams: 2 }] });
const streams = onAir(
  STREAMS,
  { ...INDOORS, snr: 8, users: [{ streams: 2, carrierOffset: 400 }, { delay: 3 }] },
  { bursts: 1 },
);

test.each(["auto", "power-sic", "mmse", "turbo", "joint-sdr"])(
  "%s receives a user with two streams",
  async (detector) => {
    const codewords = await receive(STREAMS, await streams, { detector });
    expect(score(STREAMS, codewords, 1)).toEqual({ sent: 16, lost: 0, wrong: 0 });
  },
);

test("a lone user with four streams is found, and auto goes on to the MIMO detectors for it", async () => {
  const link = ofdmLink({ pilots: [1], frame: { codewords: 24 }, users: [{ streams: 4 }] });
  const events = await onAir(link, { ...INDOORS, antennas: 4, snr: 0, users: [{ streams: 4 }] }, { bursts: 4 });
  const codewords = await receive(link, events);
  expect(codewords).toHaveLength(4 * 24);
  expect(score(link, codewords, 4).wrong).toBe(0);
  expect(codewords.filter(({ ok }) => ok).map(({ detector }) => detector)).toContain("turbo");
});

test("four streams of 16-QAM, beside two users who share a pilot", () => {
  const link = ofdmLink({ pilots: [10, 1, 1], frame: { codewords: 24, modulation: "qam16" }, users: [{ streams: 4 }] });
  return expectAll(link, { ...INDOORS, snr: 20, users: [{ streams: 4, carrierOffset: 600 }, ...OFDM_USERS.slice(1)] });
});

test("on a shared pilot the code ties joint-qp's tiles to one user, where mmse passes a mix", async () => {
  const users = [{}, { power: 0.7 }, {}];
  const events = await onAir(LINK, { ...INDOORS, snr: 10, users }, { bursts: 2 });
  const lost = async (settings) => score(LINK, await receive(LINK, events, settings), 2, "a").lost;
  const [anchored, boxed, mmse] = [
    await lost({ detector: "joint-qp" }),
    await lost({ detector: "joint-qp", anchor: "box" }),
    await lost({ detector: "mmse" }),
  ];
  expect(mmse).toBeGreaterThan(10);
  expect(anchored).toBeLessThan(Math.min(mmse, boxed) / 3);
});

test("the result is the same in any chunks and on any thread, and a gap costs only its own burst", async () => {
  const samples = joined(await onAir(LINK, { ...INDOORS, antennas: 4, snr: 10 }, { bursts: 3 }));
  const whole = await receive(LINK, chunked(samples, [1e6], RATE));
  expect(await receive(LINK, chunked(samples, [1, 777, 4096], RATE), { workers: 2 })).toEqual(whole);
  const broken = await receive(LINK, chunked(samples, [3000], { ...RATE, gaps: [12_000] }));
  expect(broken.filter(({ miss }) => miss === "cut-short")).toHaveLength(84);
  expect(score(LINK, broken, 3)).toEqual({ sent: 252, lost: 84, wrong: 0 });
});

test("noise, silence and other links' bursts are not taken for bursts", async () => {
  const others = await onAir(
    ofdmLink({ pilots: [7] }),
    { antennas: 4, snr: 30, delaySpread: 1e-7 },
    { bursts: 8, gap: 5000 },
  );
  expect((await collect(others, findBursts({ link: LINK }))).map(({ sample }) => sample)).toEqual([]);
  expect(await collect(chunked(ComplexMatrix.zeros(2, 9000), [4000], RATE), findBursts({ link: LINK }))).toEqual([]);
});

test("on 24 subcarriers, other users' data keeps to the false-alarm rate", async () => {
  const waveform = { fftSize: 64, cyclicPrefix: 16, subcarriers: 24 };
  const [link, other] = [1, 51].map((pilot) => ofdmLink({ pilots: [pilot], waveform, frame: { pilotSymbols: 48 } }));
  const events = await onAir(other, { antennas: 8, snr: 20, delaySpread: 1e-7 }, { bursts: 10 });
  expect(await collect(events, findBursts({ link, falseAlarmRate: 1e-8 }))).toEqual([]);
});

test("what can't take OFDM says so", async () => {
  await expect(async () => collect([], matchedFilter({ link: LINK }))).rejects.toThrow(/use find-bursts/);
});

test("through GNU Radio's frequency-selective fading and channel model", async (context) => {
  const python = (...args) => spawnSync("/usr/bin/python3", args, { encoding: "utf8" });
  needs(
    context,
    python("-c", "import importlib.util as u; assert u.find_spec('gnuradio')").status === 0,
    "GNU Radio (Debian's gnuradio)",
  );
  const inFolder = tempFolder();
  const sent = joined(await collect(transmitter({ link: LINK, bursts: 3, gap: 500 })));
  for (const [row, { name }] of LINK.users.entries())
    writeFileSync(
      inFolder(name),
      Float32Array.from({ length: 2 * sent.columns }, (_, i) => sent.parts.get(2 * row + (i & 1), i >> 1)),
    );
  const path = inFolder("heard.cf32");
  const run = python(
    fromRoot("test/support/gnu_radio_fading.py"),
    path,
    "6",
    "0.4",
    ...["a", "b", "c"].map((name) => inFolder(name)),
  );
  expect(run.status, run.stderr).toBe(0);
  const codewords = await receive(LINK, rawSource({ path, format: "cf32", channels: 6, rate: 7.68e6 }));
  expect(score(LINK, codewords, 3)).toEqual({ sent: 252, lost: 0, wrong: 0 });
});
