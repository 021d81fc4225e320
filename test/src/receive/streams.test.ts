import { expect, test } from "vitest";
import * as blocks from "../../../blocks/index.js";
import { MIMO_DETECTORS } from "../../../src/detect/mimo/detectors.js";
import { Link } from "../../../src/link/link.js";
import { bchRows } from "../../support/codes.js";
import { linkContents, makeLink } from "../../support/links.js";
import { mean } from "../../support/numbers.js";
import { collect, onAir, score } from "../../support/streams.js";

const { decodeBursts, findBursts } = blocks;
const OFFSETS = [
  { carrierOffset: 410, delay: 0.6, clockError: 60 },
  { carrierOffset: -200, delay: 1.3 },
  { carrierOffset: 90, delay: 0.1 },
];

/** Users with these numbers of streams, each of unit power in all, with a timing and a carrier of its own. */
async function send(streams, { frame, waveform, channel, bursts = 5, pilots = [1, 101, 201] } = {}) {
  const users = streams.map((count) => ({ streams: count }));
  const contents = linkContents({
    pilots: pilots.slice(0, streams.length),
    waveform,
    frame: { codewords: 4, ...frame },
    users,
  });
  const link = new Link(contents, frame?.code?.kind === "dense" ? () => Buffer.from(bchRows(7, 9)) : undefined);
  const paths = streams.map((count, index) => ({ streams: count, power: 1 / count, ...OFFSETS[index] }));
  const events = await onAir(link, { antennas: 4, snr: 18, users: paths, ...channel }, { bursts });
  async function receive(settings) {
    const codewords = await collect(events, findBursts({ link }), decodeBursts({ link, workers: 1, ...settings }));
    return { codewords, ...score(link, codewords, bursts) };
  }
  return { link, events, receive };
}

const ALL = { lost: 0, wrong: 0 };

test.each([...Object.keys(MIMO_DETECTORS), "auto", "sic", "power-sic"])(
  "%s receives users of four, one and two streams who send together",
  async (detector) => {
    const { receive } = await send([4, 1, 2], { channel: { antennas: 8 }, bursts: 3 });
    expect(await receive({ detector })).toMatchObject(ALL);
  },
);

test.each([
  ["three streams, and a pilot of 35", [3], { frame: { codewords: 3, pilotSymbols: 35 } }],
  ["16-QAM", [4], { frame: { modulation: "qam16" }, channel: { snr: 25 } }],
  ["64-QAM", [2], { frame: { modulation: "qam64", codewords: 6 }, channel: { snr: 25 } }],
  [
    "a long burst with phase noise",
    [4],
    { frame: { codewords: 64 }, channel: { users: [{ streams: 4, ...OFFSETS[0], phaseNoise: 3 }] }, bursts: 2 },
  ],
  [
    "one sample per symbol",
    [4],
    { waveform: { samplesPerSymbol: 1 }, channel: { users: [{ streams: 4, carrierOffset: 300 }] } },
  ],
  ["16×16 with hardly any noise", [16], { channel: { antennas: 16, snr: 40 } }],
  ["more streams than antennas", [4], { channel: { antennas: 3, snr: 25 } }],
  ["more streams than antennas, by cancelling", [2, 1, 4], { channel: { antennas: 5, snr: 25 } }],
  ["two users of one stream on one pilot beside it", [2, 1, 1], { pilots: [1, 9, 9], channel: { antennas: 8 } }],
])("auto takes %s", async (_, streams, options) => {
  expect(await (await send(streams, options)).receive()).toMatchObject(ALL);
});

test.each([
  { kind: "polar", n: 256, k: 128 },
  { kind: "reed-muller", order: 3, m: 7 },
  { kind: "dense", file: "bch.txt" },
  { kind: "convolutional", k: 126, generators: [5, 7] },
  { kind: "turbo", k: 128, n: 256 },
])("with a $kind code and CRC-16, the receivers take several streams, and a shared pilot", async (code) => {
  const frame = { code, crc: 16 };
  const streams = await send([4], { frame, bursts: 2 });
  for (const detector of ["auto", "iterative-sdr", "joint-lp"])
    expect(await streams.receive({ detector })).toMatchObject(ALL);
  const shared = await send([1, 1, 1], { frame, pilots: [1, 1, 1], channel: { antennas: 8 }, bursts: 3 });
  for (const detector of ["auto", "sic"]) expect(await shared.receive({ detector })).toMatchObject(ALL);
  const alone = await send([1], { frame, bursts: 2 });
  for (const detector of ["joint-qp", "joint-socp"]) expect(await alone.receive({ detector })).toMatchObject(ALL);
});

test("auto starts with mmse, and loses fewer than any one detector", async () => {
  const { receive } = await send([4], { frame: { pilotSymbols: 32 }, channel: { snr: 6 }, bursts: 40 });
  const { codewords, lost } = await receive();
  const steps = new Set(codewords.filter(({ ok }) => ok).map(({ detector }) => detector));
  expect([...steps]).toEqual(expect.arrayContaining(["mmse", "turbo", "iterative-sdr"]));
  for (const detector of ["turbo", "iterative-sdr"]) expect(lost).toBeLessThan((await receive({ detector })).lost);
});

test.each(["auto", "max-log", "joint-sdr"])(
  "%s reports the carrier, and all streams' symbols in sent order",
  async (detector) => {
    const { link, receive } = await send([4], { channel: { snr: 30, antennas: 6 }, bursts: 1 });
    const { codewords } = await receive({ detector, constellation: true });
    const sent = link.users[0].coding.symbols(codewords.map(({ payload }) => payload));
    const points = codewords.flatMap(({ constellation }) => [...constellation]);
    expect(points).toHaveLength(2 * sent.columns);
    expect(mean(points.map((value, i) => (value - sent.parts.get(i & 1, i >> 1)) ** 2))).toBeLessThan(0.01);
    expect(codewords[0].carrierOffset).toBeCloseTo(410, -2);
  },
);

test("the stages, as blocks of their own, give what decode-bursts gives", async () => {
  const { link, events, receive } = await send([4, 1], { channel: { antennas: 6, snr: 4 } });
  const staged = await collect(
    events,
    findBursts({ link }),
    blocks.track({ link }),
    blocks.estimate({}),
    blocks.covariance({ covariance: "sliding" }),
    blocks.detect({ link, detector: "turbo" }),
    blocks.llr({}),
    blocks.decode({}),
    blocks.crc({}),
  );
  const payloads = (codewords) => codewords.map(({ payload }) => payload);
  expect(payloads(staged)).toEqual(payloads((await receive({ detector: "turbo" })).codewords));
  expect(staged.filter(({ ok }) => ok).length).toBeGreaterThan(20);
});

test.each([
  ["joint-qp", {}, /joint-qp can't receive user "a": it takes one stream for each user/],
  ["signature", {}, /signature can't receive user "a": it takes one stream/],
  ["joint-sdr", { modulation: "qam16" }, /joint-sdr can't receive user "a": .* QPSK only, and the link has qam16/],
  ["auto", { pilotSymbols: 12 }, /8 streams, which take a pilot of at least 16 symbols/],
])("%s is refused with %o before anything runs", (detector, frame, message) => {
  expect(() => decodeBursts({ link: makeLink({ frame, users: [{ streams: 8 }] }), detector })).toThrow(message);
});

test("a pilot number that falls among another user's streams is warned of", () => {
  const warnings = (pilots) => makeLink({ pilots, users: [{ streams: 4 }] }).warnings;
  expect(warnings([1, 4])).toEqual([expect.stringMatching(/"a" and "b" both send pilot 4/)]);
  expect(warnings([1, 5, 5])).toEqual([]);
});
