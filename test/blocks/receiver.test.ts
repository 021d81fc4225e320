import { describe, expect, test } from "vitest";
import * as blocks from "../../blocks/index.js";
import { Random } from "../../src/dsp/random.js";
import { addScaled, times } from "../../src/kernels/complex-algebra.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { makeLink } from "../support/links.js";
import { complexNoise } from "../support/numbers.js";
import { RATE_3_4 } from "../support/paths.js";
import { chunked, collect, joined, onAir, score } from "../support/streams.js";

const { decodeBursts, findBursts } = blocks;
const PILOTS = [1, 2, 3];
const USERS = [
  { power: 1, carrierOffset: 310, delay: 0.3 },
  { power: 0.8, carrierOffset: -450, delay: 1.9, clockError: 30 },
  { power: 0.6, carrierOffset: 40, delay: 1.1 },
];
const CHANNEL = { antennas: 8, snr: 10, users: USERS };
const each = (change) => USERS.map((user, index) => ({ ...user, ...change(user, index) }));

const receive = (events, link, settings) => collect(events, findBursts({ link }), decodeBursts({ link, ...settings }));

describe.each(["mmse", "joint-qp", "auto"])("%s delivers every codeword", (detector) => {
  test.each([
    ["in the plain case", {}],
    ["with one antenna", { link: { pilots: [1] }, channel: { antennas: 1, fading: "none", users: [USERS[0]] } }],
    ["with 64 antennas under the noise", { channel: { antennas: 64, snr: -4 } }],
    ["with no noise", { channel: { snr: undefined } }],
    [
      "at one sample per symbol",
      { link: { waveform: { samplesPerSymbol: 1 } }, channel: { users: each((_, i) => ({ delay: i % 2 })) } },
    ],
    ["at three samples per symbol", { link: { waveform: { samplesPerSymbol: 3, rolloff: 0.2 } } }],
    ["at eight samples per symbol", { link: { waveform: { samplesPerSymbol: 8, rolloff: 1 } } }],
    ["with a short pilot", { link: { frame: { pilotSymbols: 24, crc: 16 } } }],
    ["with a long pilot of odd length", { link: { frame: { pilotSymbols: 301 } } }],
    ["with bursts back to back", { sending: { gap: 0 } }],
    [
      "with offsets of several turns per pilot",
      {
        link: { waveform: { maxCarrierOffset: 20_000 } },
        channel: { users: each((user) => ({ carrierOffset: 40 * user.carrierOffset })) },
      },
    ],
    [
      "in long bursts whose clocks drift by a symbol",
      {
        link: { frame: { codewords: 40 } },
        channel: { users: each((_, i) => ({ clockError: 190 * (i - 1) })) },
        sending: { bursts: 2 },
      },
    ],
    ["under phase noise", { link: { frame: { codewords: 8 } }, channel: { users: each(() => ({ phaseNoise: 30 })) } }],
    ["with Doppler", { channel: { doppler: 50, fading: "rician" } }],
    ["through a poor radio", { channel: { dcOffset: 1, iqGain: 0.5, iqPhase: 3, bits: 6, correlation: 0.5 } }],
    [
      "with a code of each user's own",
      { link: { users: [{}, { code: { kind: "ldpc", n: 128, k: 64 } }, { code: { kind: "ldpc", n: 512, k: 300 } }] } },
    ],
  ])("%s", async (_, { link: options, channel, sending }) => {
    const link = makeLink({ pilots: PILOTS, ...options });
    const codewords = await receive(await onAir(link, { ...CHANNEL, ...channel }, sending), link, { detector });
    expect(score(link, codewords, sending?.bursts ?? 10)).toMatchObject({ lost: 0, wrong: 0 });
  });

  test("of a user 30 dB under two that the link doesn't list", async () => {
    const users = each((_, index) => ({ power: index === 0 ? 0.001 : 1 }));
    const events = await onAir(makeLink({ pilots: PILOTS }), { ...CHANNEL, snr: 40, users }, { bursts: 30, gap: 20 });
    const link = makeLink();
    expect(score(link, await receive(events, link, { detector }), 30)).toMatchObject({ lost: 0, wrong: 0 });
  });
});

describe.each(["mf", "mmse", "dlmv", "auto"])("%s", (detector) => {
  test.each([
    ["qam16", { modulation: "qam16", codewords: 4 }],
    ["qam64", { modulation: "qam64", codewords: 6, code: RATE_3_4 }],
    ["a polar code", { code: { kind: "polar", n: 128, k: 64 }, crc: 16 }],
  ])("receives %s", async (_, frame) => {
    const count = ["mmse", "auto"].includes(detector) ? 3 : 1;
    const link = makeLink({ pilots: PILOTS.slice(0, count), frame });
    const events = await onAir(link, { ...CHANNEL, snr: 25, users: USERS.slice(0, count) });
    expect(score(link, await receive(events, link, { detector }), 10)).toMatchObject({ lost: 0, wrong: 0 });
  });
});

test.each(["mf", "mmse", "dlmv", "joint-qp", "auto"])(
  "%s gives the same verdicts at any sample scale",
  async (detector) => {
    const link = makeLink({ pilots: [1, 1, 2] });
    const samples = joined(await onAir(link, CHANNEL));
    const verdicts = async (scale) =>
      (await receive(chunked(times(samples, scale), [3000]), link, { detector })).map(({ sample, ok }) => [sample, ok]);
    const usual = await verdicts(1);
    expect(usual).toHaveLength(60);
    expect(await verdicts(2 ** -40)).toEqual(usual);
    expect(await verdicts(2 ** 40)).toEqual(usual);
  },
);

test.each(["burst", "sliding", "exponential"])(
  "the separate blocks equal the fused ones, with a %s covariance",
  async (kind) => {
    const link = makeLink({ pilots: [1, 1, 2] });
    const events = await onAir(link, { ...CHANNEL, fading: "none" });
    const { condition, matchedFilter, frameSync, track, estimate, covariance, detect, llr, decode, crc } = blocks;
    const front = [condition(), matchedFilter({ link }), frameSync({ link }), track({ link }), estimate()];
    const separate = await collect(
      events,
      ...front,
      covariance({ covariance: kind }),
      detect({ link }),
      llr(),
      decode(),
      crc(),
    );
    expect(separate.filter(({ ok }) => ok).length).toBeGreaterThan(30);
    expect(separate).toEqual(await receive(events, link, { detector: "joint-qp", covariance: kind }));
  },
);

test("each user's sample, carrier offset and SINR are its own, in time order, also past sample 2³²", async () => {
  const link = makeLink({ pilots: PILOTS, waveform: { samplesPerSymbol: 4 } });
  const users = each((_, index) => ({ delay: [3, 0, 2][index], power: 1, angle: [0, 30, -30][index] }));
  const samples = joined(await onAir(link, { ...CHANNEL, fading: "none", users }, { bursts: 1, gap: 50 }));
  const codewords = await receive(chunked(samples, [999], { first: 2 ** 33 + 1 }), link, { detector: "mmse" });
  const firsts = codewords.filter(({ codeword }) => codeword === 0);
  expect(firsts.map(({ user, sample }) => [user, sample - 2 ** 33 - 1])).toEqual([
    ["b", 200],
    ["c", 202],
    ["a", 203],
  ]);
  for (const { user, carrierOffset, sinr } of firsts) {
    expect(Math.abs(carrierOffset - USERS["abc".indexOf(user)].carrierOffset)).toBeLessThan(15);
    expect(Math.abs(sinr - (10 + 10 * Math.log10(8)))).toBeLessThan(1);
  }
});

test("a burst at the very start and the very end of a recording is decoded", async () => {
  const link = makeLink();
  const samples = joined(await onAir(link, { antennas: 4, snr: 15 }, { bursts: 1, gap: 50 })).slice(100, 639);
  expect(await receive(chunked(samples, [100]), link)).toMatchObject(
    [0, 1].map((codeword) => ({ sample: 0, codeword, ok: true })),
  );
});

test("a listed user who is silent, and a burst that a gap or the end cuts, still get their lines", async () => {
  const samples = joined(await onAir(makeLink(), { antennas: 4, snr: 15 }, { bursts: 3, gap: 80 })).slice(0, 2200);
  const codewords = await receive(chunked(samples, [500], { gaps: [1300] }), makeLink({ pilots: [1, 2] }));
  expect(
    codewords.filter(({ codeword }) => codeword === 1).map(({ user, sample, ok, miss }) => [user, sample, ok, miss]),
  ).toEqual([
    ["a", 160, true, undefined],
    ["b", 160, false, "no-pilot"],
    ["a", 960, false, "cut-short"],
    ["b", 960, false, "cut-short"],
    ["a", 1760, false, "cut-short"],
    ["b", 1760, false, "cut-short"],
  ]);
});

test("noise of any scale, silence and other people's bursts raise no alarm", async () => {
  const link = makeLink({ pilots: PILOTS });
  const others = joined(await onAir(makeLink({ pilots: [7, 8, 9] }), { ...CHANNEL, snr: 30 }, { bursts: 100 }));
  const noises = [1e-20, 1, 1e20].map((variance) => complexNoise(new Random(1), 8, 60_000, variance));
  for (const samples of [...noises, others, ComplexMatrix.zeros(8, 5000)]) {
    expect(await collect(chunked(samples, [4096]), findBursts({ link }))).toEqual([]);
  }
});

test("the false-alarm rate follows its setting, and not the scale", async () => {
  const noise = complexNoise(new Random(2), 4, 300_000);
  const alarms = async (scale) =>
    (await collect(chunked(times(noise, scale), [4096]), findBursts({ link: makeLink(), falseAlarmRate: 1e-4 })))
      .length;
  const count = await alarms(1);
  expect(count).toBeGreaterThan(10);
  expect(count).toBeLessThan(45);
  expect(await alarms(2 ** 30)).toBe(count);
});

test("with searchWithin, a burst that starts within another is decoded too", async () => {
  async function starts(pilots) {
    const link = makeLink({ pilots, frame: { codewords: 4 } });
    const send = async (user, gap, seed) =>
      joined(await onAir(link, { antennas: 8, snr: 15, seed }, { users: [user], bursts: 1, gap }));
    const sum = await send("b", 400, 1);
    const early = await send("a", 20, 2);
    sum.slice(0, early.columns).copyFrom(addScaled(sum.slice(0, early.columns), early, 1));
    const codewords = await collect(
      chunked(sum, [999]),
      findBursts({ link, searchWithin: true }),
      decodeBursts({ link }),
    );
    return codewords.filter(({ ok, codeword }) => ok && codeword === 3).map(({ user, sample }) => [user, sample]);
  }
  expect(await starts([1, 2])).toEqual([
    ["a", 40],
    ["b", 800],
  ]);
  expect(await starts([1, 1])).toEqual([
    ["a", 40],
    ["b", 800],
  ]);
});

test.each([
  [64, 24],
  [32, 22],
])("with bursts back to back, a strong user's tail doesn't hide a pilot of %i symbols", async (pilotSymbols, least) => {
  const frame = { pilotSymbols };
  const sent = makeLink({ pilots: [1, 2], frame });
  // The emulator draws a new channel only after a silence, so each burst is sent alone and they are laid end to end.
  const air = ComplexMatrix.zeros(4, 2 * (12 * sent.burstSymbols + 20));
  for (let burst = 0; burst < 12; burst++) {
    const users = [{ delay: 0.2 }, { power: 300, delay: 1.8 }];
    const one = joined(await onAir(sent, { antennas: 4, seed: burst, users }, { bursts: 1, gap: 10 }));
    const place = air.slice(2 * burst * sent.burstSymbols, one.columns);
    place.copyFrom(addScaled(place, one, 1));
  }
  const noisy = addScaled(air, complexNoise(new Random(1), 4, air.columns, 0.02), 1);
  const codewords = await receive(chunked(noisy, [4096]), makeLink({ frame }));
  expect(codewords.filter(({ ok }) => ok).length).toBeGreaterThanOrEqual(least);
});

test("with no noise at all, mmse doesn't null its own user", async () => {
  const link = makeLink({ pilots: [1, 1, 2] });
  const codewords = await receive(await collect(blocks.transmitter({ link, bursts: 12 })), link, { detector: "mmse" });
  expect(Math.min(...codewords.filter(({ user }) => user === "c").map(({ sinr }) => sinr))).toBeGreaterThan(20);
});
