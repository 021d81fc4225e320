import { describe, expect, test } from "vitest";
import { z } from "zod";
import { decodeBursts, findBursts } from "../../../blocks/index.js";
import { Random } from "../../../src/dsp/random.js";
import { withScratch } from "../../../src/kernels/memory.js";
import { synchronisedBurst } from "../../../src/lab/ideal-burst.js";
import { receiveAtLimit } from "../../../src/lab/limit.js";
import { burstDecoder } from "../../../src/receive/burst-decoder.js";
import { burstSettings } from "../../../src/receive/settings.js";
import { drawFrame } from "../../support/frames.js";
import { makeLink } from "../../support/links.js";
import { RATE_3_4 } from "../../support/paths.js";
import { collect, onAir, score } from "../../support/streams.js";

const DEFAULTS = z.object(burstSettings).parse({});

/** The first user's FER with 32 antennas, rate 3/4 and 16 pilot symbols. The link that is received lists no one else. */
function frameErrorRate(detector, powers, snr, frames) {
  const options = { waveform: { samplesPerSymbol: 1 }, frame: { pilotSymbols: 16, codewords: 1, code: RATE_3_4 } };
  const [sent, link] = [makeLink({ ...options, pilots: powers.map((_, i) => Math.max(1, i)) }), makeLink(options)];
  const decode = detector === "limit" ? undefined : burstDecoder(link, { ...DEFAULTS, detector });
  const random = new Random(1);
  function fails() {
    const frame = drawFrame(sent, { antennas: 32, powers, snr }, random);
    const [word] = decode ? decode(synchronisedBurst(link, frame.received)) : receiveAtLimit(sent, frame, 0, DEFAULTS);
    expect(word.payload ?? frame.payloads[0][0]).toEqual(frame.payloads[0][0]);
    return !word.ok;
  }
  return Array.from({ length: frames }, () => withScratch(fails)).filter(Boolean).length / frames;
}

test.each([0.3, 1, 2])(
  "under contamination %s, auto with 1 dB more beats the receiver that knows every channel",
  (power) => {
    const limit = frameErrorRate("limit", [1, power, 0.7], -9, 600);
    expect(limit).toBeGreaterThan(0.01);
    expect(frameErrorRate("auto", [1, power, 0.7], -8, 600)).toBeLessThan(limit);
  },
);

test("signature separates users of equal power, where joint-qp can't", () => {
  expect(frameErrorRate("joint-qp", [1, 1, 0.7], 12, 100)).toBeGreaterThan(0.5);
  expect(frameErrorRate("signature", [1, 1, 0.7], 12, 100)).toBe(0);
});

test("auto finds its user among ten", () => {
  const powers = [1, 1, ...Array(8).fill(0.7)];
  expect(frameErrorRate("auto", powers, 5, 300)).toBeLessThan(0.01);
  expect(frameErrorRate("auto", powers, -5, 100)).toBeLessThan(0.1);
});

const USERS = [
  { power: 1, carrierOffset: 310, delay: 0.3 },
  { power: 1, carrierOffset: -200, delay: 0.9, clockError: 30 },
  { power: 0.7, carrierOffset: 40, delay: 1.4 },
];

async function receive({ link: options, channel, listed = options }, detector) {
  const events = await onAir(makeLink(options), { antennas: 8, snr: 10, users: USERS, ...channel });
  const link = makeLink(listed);
  const codewords = await collect(events, findBursts({ link }), decodeBursts({ link, detector }));
  return { codewords, ...score(link, codewords, 10) };
}

const NOMA = { antennas: 1, snr: 20, fading: "none", users: [USERS[0], { ...USERS[1], power: 0.15 }] };

describe.each(["signature", "sic", "auto"])("%s delivers every codeword", (detector) => {
  test.each([
    ["of equal users on one pilot", { link: { pilots: [1, 1, 2] } }],
    ["of users exactly in step", { link: { pilots: [1, 1, 2] }, channel: { users: undefined } }],
    ["of three users on one pilot", { link: { pilots: [1, 1, 1] } }],
    ["when the others are not listed", { link: { pilots: [1, 1, 2] }, listed: { pilots: [1] } }],
    ["in 16-QAM", { link: { pilots: [1, 1, 2], frame: { modulation: "qam16", codewords: 4 } }, channel: { snr: 18 } }],
    ["in 64-QAM", { link: { pilots: [1, 1, 2], frame: { modulation: "qam64", codewords: 6 } }, channel: { snr: 25 } }],
    ["with polar codes", { link: { pilots: [1, 1, 2], frame: { code: { kind: "polar", n: 256, k: 128 } } } }],
    ["of two users on one antenna", { link: { pilots: [1, 2] }, channel: NOMA }],
    ["of two users on one antenna and one pilot", { link: { pilots: [1, 1] }, channel: NOMA }],
  ])("%s", async (_, scenario) => {
    expect(await receive(scenario, detector)).toMatchObject({ lost: 0, wrong: 0 });
  });
});

test("each codeword says which step delivered it, and a clean pilot takes the cheapest", async () => {
  const { codewords } = await receive({ link: { pilots: [1, 1, 2] } }, "auto");
  const steps = (name) => [...new Set(codewords.filter(({ user }) => user === name).map(({ detector }) => detector))];
  expect([steps("a"), steps("c")]).toEqual([["signature"], ["pilot-beam"]]);
});

test("cancelling in order of power works for unequal users, and falls behind sic for equal ones", async () => {
  expect(await receive({ link: { pilots: [1, 2] }, channel: NOMA }, "power-sic")).toMatchObject({ lost: 0 });
  const inStep = { link: { pilots: [1, 1, 2] }, channel: { users: undefined } };
  expect((await receive(inStep, "power-sic")).lost).toBeGreaterThan(10);
});

test("a user who was there and lost is a failure, also in a hurry, and one who was silent is not", async () => {
  const link = makeLink({ pilots: [1, 1] });
  const misses = async (sending, hurried) => {
    const bursts = await collect(
      await onAir(link, { ...NOMA, users: NOMA.users.slice(0, sending.length) }, { users: sending }),
      findBursts({ link }),
    );
    const codewords = bursts.flatMap((burst) => burstDecoder(link, DEFAULTS)(burst, hurried));
    return [...new Set(codewords.filter(({ user }) => user === "b").map(({ ok, miss }) => miss ?? ok))];
  };
  expect(await misses(["a", "b"], true)).toEqual([false]);
  expect(await misses(["a"], false)).toEqual(["no-pilot"]);
});
