import { expect, test } from "vitest";
import { z } from "zod";
import { LocalBus } from "../../../src/cluster/local-bus.js";
import { Clocks, Search } from "../../../src/cluster/stations/matching.js";
import { subjectsOf } from "../../../src/cluster/stations/messages.js";
import { stationSettings } from "../../../src/cluster/stations/settings.js";
import { Station } from "../../../src/cluster/stations/station.js";
import { pack } from "../../../src/cluster/wire.js";
import { Random } from "../../../src/dsp/random.js";
import { burstDecoder } from "../../../src/receive/burst-decoder.js";
import { burstFinder } from "../../../src/receive/burst-finder.js";
import { burstSettings } from "../../../src/receive/settings.js";
import { makeLink } from "../../support/links.js";
import { until, useReportClock } from "../../support/nats.js";
import { ofdmLink } from "../../support/ofdm.js";
import { receivedAt } from "../../support/stations.js";

const BURSTS = 30;
const link = makeLink({ frame: { pilotSymbols: 128 } });
const schema = z.object({ ...stationSettings, ...burstSettings });

async function heardAt(site, snr, { own = link, bursts = BURSTS, detector = "auto" } = {}) {
  const decode = burstDecoder(own, z.object(burstSettings).parse({ constellation: true, detector }));
  const finder = burstFinder(own, { removeDc: true, searchWithin: false }, () => {});
  const chunks = await receivedAt(site, own, { bursts, snr });
  return [...chunks.flatMap((chunk) => finder.push(chunk)), ...finder.flush()].map((burst) => [burst, decode(burst)]);
}

const sites = await Promise.all([0, 1, 2].map((site) => heardAt(site, -5)));
const sent = (await heardAt(0, 30)).flatMap(([, verdicts]) => verdicts);

function join(context, bus, name, settings = {}, own = link) {
  const [said, counts, reports] = [[], {}, {}];
  const station = new Station(own, schema.parse({ name, deadline: 20, ...settings }), {
    info() {},
    warn: (text) => said.push(text),
    show: (report) => Object.assign(reports, { [report.name]: report }),
    count: (what) => Object.assign(counts, { [what]: (counts[what] ?? 0) + 1 }),
  });
  station.join(bus);
  context.onTestFinished(() => station.leave());
  async function take(heard) {
    const all = heard.map(([burst, verdicts]) => station.expect(burst, false)(verdicts));
    station.end();
    return (await Promise.all(all)).flat();
  }
  return {
    station,
    said,
    counts,
    reports,
    take,
    meets: (count) => until(() => station.roster.others.length === count),
  };
}

const delivered = (verdicts) => verdicts.filter(({ ok }) => ok).length;
const alone = (site) => delivered(sites[site].flatMap(([, verdicts]) => verdicts));

async function cluster(context, settings, heard = sites, own = link) {
  const bus = new LocalBus();
  const members = ["a", "b", "c"].map((name) => join(context, bus, name, { ...settings, head: name === "b" }, own));
  for (const member of members) await member.meets(2);
  return { members, results: await Promise.all(members.map((member, site) => member.take(heard[site]))) };
}

function expectTrue(verdicts, all = sent) {
  for (const { sample, codeword, payload } of verdicts.filter(({ ok }) => ok)) {
    const truth = all.find((one) => Math.abs(one.sample - sample) < 20 && one.codeword === codeword);
    expect(payload).toEqual(truth.payload);
  }
}

test.for([
  ["admm", 0.9],
  ["one-round", 0.85],
])("with %s, stations on different clocks all gain", async ([cooperation, share], context) => {
  // The third misses some bursts altogether, so counting them would not match the rest.
  const heard = [sites[0], sites[1], sites[2].filter((_, index) => index % 7 !== 2)];
  const { members, results } = await cluster(context, { cooperation }, heard);
  expectTrue(results[0]);
  for (const site of [0, 1, 2]) {
    expect(alone(site)).toBeLessThan(0.6 * 2 * BURSTS);
    expect(delivered(results[site])).toBeGreaterThan(share * results[site].length);
    expect(members[site].counts).toEqual({});
  }
  const ways = new Set(results.flat().map(({ detector }) => detector));
  expect([...ways]).toEqual(expect.arrayContaining(["other-station", "cooperative-sum"]));
  await until(() => members[0].reports.c.totals.helped === delivered(results[2]) - members[2].reports.c.totals.alone);
  const { backhaulBytes, sampleBytes } = members[0].reports.c.totals;
  expect(backhaulBytes).toBeGreaterThan(0);
  expect(backhaulBytes).toBeLessThan(sampleBytes / 4);
});

test.for([
  ["OFDM", ofdmLink({ pilots: [1], frame: { codewords: 7 } })],
  ["a user with two streams", makeLink({ frame: { pilotSymbols: 128 }, users: [{ streams: 2 }] })],
])("on %s, stations gain by adding their outputs, and ask for no ADMM", async ([, own], context) => {
  const options = { own, bursts: 8, detector: "mmse" };
  const heard = await Promise.all([0, 1, 2].map((site) => heardAt(site, -4, options)));
  const truth = (await heardAt(0, 30, options)).flatMap(([, verdicts]) => verdicts);
  const { members, results } = await cluster(context, {}, heard, own);
  expectTrue(results[0], truth);
  expect(delivered(heard.flat().flatMap(([, verdicts]) => verdicts))).toBeLessThan(0.5 * results.flat().length);
  expect(delivered(results.flat())).toBeGreaterThan(0.8 * results.flat().length);
  const ways = results.flat().map(({ detector }) => detector);
  expect(ways).toContain("cooperative-sum");
  expect(ways).not.toContain("cooperative-qp");
  for (const { counts } of members) expect(counts).toEqual({});
});

test("stations that decode alone send nothing but their reports", async (context) => {
  const clear = sites.map((heard) => heard.filter(([, verdicts]) => verdicts.every(({ ok }) => ok)));
  const { members } = await cluster(context, {}, clear);
  await until(() => members[1].reports.b.totals.alone > 0);
  expect(members[1].reports.b.totals.backhaulBytes).toBe(0);
});

test("a late station is left out, and the other two still gain", async (context) => {
  const bus = new LocalBus();
  const [a, b] = ["a", "b", "late"].map((name) => join(context, bus, name, { head: name === "a", deadline: 2 }));
  await Promise.all([a.meets(2), b.meets(2)]);
  const [first] = await Promise.all([a.take(sites[0]), b.take(sites[1])]);
  expectTrue(first);
  expect(delivered(first)).toBeGreaterThan(alone(0) + 15);
});

test("a station that dies with questions open is not waited for once it is lost", async (context) => {
  const passReports = useReportClock(context);
  const bus = new LocalBus();
  let alive = true;
  const mortal = Object.assign(Object.create(bus), { publish: (...args) => alive && bus.publish(...args) });
  const [a, b] = ["a", "b"].map((name) => join(context, bus, name, { head: name === "a" }));
  join(context, mortal, "doomed");
  await Promise.all([a.meets(2), b.meets(2)]);
  alive = false;
  const request = bus.request.bind(bus);
  const never = new Promise(() => {});
  bus.request = (subject, ...rest) => (subject.includes(a.reports.doomed.id) ? never : request(subject, ...rest));
  const taking = Promise.all([a.take(sites[0]), b.take(sites[1])]);
  await passReports(10);
  const [first] = await taking;
  expect(a.said).toEqual(["Lost station doomed."]);
  expect(delivered(first)).toBeGreaterThan(alone(0) + 15);
});

test("when the head dies the others decode alone, and they cooperate again once it is back", async (context) => {
  const passReports = useReportClock(context);
  const bus = new LocalBus();
  let alive = true;
  const mortal = Object.assign(Object.create(bus), { publish: (...args) => alive && bus.publish(...args) });
  const head = join(context, mortal, "head", { head: true });
  const a = join(context, bus, "a");
  await a.meets(1);
  alive = false;
  head.station.leave();
  expect(delivered(await a.take(sites[0]))).toBe(alone(0));
  expect(a.counts.unansweredRequests).toBeGreaterThan(0);
  await passReports(10);
  expect(a.station.roster.others).toEqual([]);
  expect(a.said).toEqual(["Lost station head. With no head, this one decodes alone."]);

  const [again, b] = [join(context, bus, "head", { head: true }), join(context, bus, "b")];
  await Promise.all([again.meets(2), b.meets(2)]);
  const [, last] = await Promise.all([again.take(sites[1]), b.take(sites[2])]);
  expect(delivered(last)).toBeGreaterThan(0.9 * last.length);
});

test("stations with no head say so, once", async (context) => {
  const bus = new LocalBus();
  const [a] = ["a", "b"].map((name) => join(context, bus, name));
  await a.meets(1);
  expect(delivered(await a.take(sites[0]))).toBe(alone(0));
  expect(a.said).toEqual([expect.stringContaining("No station is the head")]);
});

test("a station with another link is left out, and bad messages are counted", async (context) => {
  const bus = new LocalBus();
  const a = join(context, bus, "a", { head: true });
  join(context, bus, "stranger", {}, makeLink({ users: [{ signature: 1 }] }));
  const subjects = subjectsOf("main");
  const { id } = a.reports.a;
  const request = { station: id, burst: 0, time: 0, sketch: new Uint8Array(), waitMs: 1, warmStart: false };
  bus.publish(subjects.reports, Uint8Array.of(0x92, 2, 0));
  bus.publish(subjects.reports, Buffer.from("hello"));
  bus.publish(subjects.of(id, "round"), pack({ burst: -1 }));
  bus.publish(subjects.of(id, "help"), pack({ ...request, user: 9, missing: [0] }));
  bus.publish(subjects.of(id, "help"), pack({ ...request, user: 0, missing: [2] }));
  await until(() => a.counts.malformedMessages === 4 && a.said.length > 0);
  expect(a.counts).toEqual({ malformedMessages: 4, otherVersionMessages: 1 });
  expect(a.said[0]).toMatch(/stranger has other users/);
  expect(a.station.roster.others).toEqual([]);
});

test("a clear sketch sets the clock, after which time alone finds a burst until the clocks may have drifted", () => {
  const random = new Random(1);
  const clocks = new Clocks(300);
  const held = [0, 400, 800, 1200, 4e6].map((time) => ({ time, sketch: random.bytes(32) }));
  function find(time, sketch = random.bytes(32), candidates = held) {
    const search = new Search({ station: "other", time, sketch }, clocks);
    for (const candidate of candidates) search.consider(candidate);
    return search.outcome(5e6);
  }
  expect(find(7800)).toBe("not-yet");
  const alike = held.map(({ time }) => ({ time, sketch: held[0].sketch }));
  expect(find(7400, held[0].sketch, alike)).toBe("not-yet");
  expect(find(7400, held[1].sketch)).toBe(held[1]);
  expect(find(7803)).toBe(held[2]);
  expect(find(8000)).toBe("missed");
  expect(find(7000 + 4e6)).toBe("not-yet");
  // The other station's count has jumped.
  expect(find(50, held[2].sketch)).toBe(held[2]);
  expect(find(450)).toBe(held[3]);
});
