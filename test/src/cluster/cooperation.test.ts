import { spawn } from "node:child_process";
import { expect, test } from "vitest";
import { z } from "zod";
import { LocalBus } from "../../../src/cluster/local-bus.js";
import { agreeAcross } from "../../../src/cluster/stations/blocks.js";
import { CALLS, subjectsOf } from "../../../src/cluster/stations/messages.js";
import { Wire } from "../../../src/cluster/wire.js";
import { jointSocpFrom } from "../../../src/detect/socp.js";
import { runJob } from "../../../src/lab/batch.js";
import { loadScenario, planScenario } from "../../../src/lab/plan.js";
import { Coding } from "../../../src/link/coding.js";
import { MODULATIONS } from "../../../src/link/modulation.js";
import { burstSettings } from "../../../src/receive/settings.js";
import { startServer, until } from "../../support/nats.js";
import { serveOracle } from "../../support/oracle-station.js";
import { beamformerOracle, oracleCode, readOracle } from "../../support/oracles.js";
import { fromRoot, RATE_1_2 } from "../../support/paths.js";

const DEFAULTS = z.object(burstSettings).parse({});
const SUBJECTS = subjectsOf("oracle");
const IDS = ["0", "1", "2"];
const PATIENCE_MS = 60_000;
const wireOn = (bus) => new Wire(bus, (why) => expect.unreachable(why));

async function distanceFromOracle(bus, ids = IDS) {
  const { code, order, beta, x } = readOracle("cooperative-qp");
  const coding = new Coding(oracleCode(code), 24, MODULATIONS.qpsk, { order, cover: new Uint8Array(order.length) });
  const parties = ids.map((id) => ({ id, wire: wireOn(bus), burst: 0 }));
  const settings = { ...DEFAULTS, cooperation: "admm", consensusRounds: 30, consensusWeight: beta };
  const until = performance.now() + PATIENCE_MS;
  const { consensus } = await agreeAcross(parties, SUBJECTS, { coding, user: 0, block: 0 }, settings, until);
  return Math.max(...x.re.map((re, t) => Math.hypot(consensus.get(0, t) - re, consensus.get(1, t) - x.im[t])));
}

test("three stations in one process reach the oracle's optimum, which two do not", async () => {
  const bus = new LocalBus();
  for (const id of IDS) serveOracle(bus, Number(id));
  expect(await distanceFromOracle(bus)).toBeLessThan(1e-3);
  expect(await distanceFromOracle(bus, ["0", "1"])).toBeGreaterThan(0.1);
});

test("a station that falls silent between rounds costs only its own part", async () => {
  const bus = new LocalBus();
  for (const id of IDS) serveOracle(bus, Number(id));
  const [wire, junk] = [wireOn(bus), new Uint8Array(512).fill(9)];
  let rounds = 0;
  wire.serve(SUBJECTS.of("3", "outputs"), CALLS.outputs, () => ({ symbols: junk, variance: 1 }));
  wire.serve(SUBJECTS.of("3", "round"), CALLS.round, () => (rounds++ < 2 ? junk : new Promise(() => {})));
  // The wait for the silent station is noted, and then cut short.
  const waits = [];
  const hasty = {
    request(subject, bytes, timeoutMs) {
      const isSilent = rounds === 2 && subject === SUBJECTS.of("3", "round");
      if (isSilent) waits.push(timeoutMs);
      return bus.request(subject, bytes, isSilent ? 50 : timeoutMs);
    },
  };
  expect(await distanceFromOracle(hasty, [...IDS, "3"])).toBeLessThan(5e-3);
  expect(waits).toHaveLength(1);
  expect(waits[0]).toBeLessThanOrEqual(PATIENCE_MS / 2);
  expect(rounds).toBe(3);
});

test("three station processes reach the oracle's optimum", async (context) => {
  const server = await startServer(context);
  const bus = await server.connect();
  for (const id of IDS) {
    const child = spawn(process.execPath, [
      "--import",
      "tsx",
      fromRoot("test/support/oracle-station.js"),
      server.url,
      id,
    ]);
    context.onTestFinished(() => void child.kill());
  }
  const place = { burst: 0, user: 0, block: 0 };
  for (const id of IDS) await until(() => wireOn(bus).ask(SUBJECTS.of(id, "outputs"), CALLS.outputs, place, 5000));
  expect(await distanceFromOracle(bus)).toBeLessThan(1e-3);
});

test("joint-socp starts from a consensus, and ends at its own optimum", () => {
  const { tile, coding, settings, distanceTo } = beamformerOracle("joint-socp");
  const solve = (iterations, start) =>
    jointSocpFrom(
      tile(),
      coding,
      { ...settings, detectorIterations: iterations, tolerance: 0, warmStart: 1 },
      start,
    )[0];
  const start = solve(500).parts;
  expect(distanceTo(solve(2, start))).toBeLessThan(distanceTo(solve(2)) / 2);
  expect(distanceTo(solve(1000, start))).toBeLessThan(5e-3);
});

function errorsAt(point, receivers, batches) {
  const errors = receivers.map(() => 0);
  for (let batch = 0; batch < batches; batch++) {
    for (const [index, { fer }] of runJob({ ...point, receivers, batch }).entries()) errors[index] += fer.errors;
  }
  return errors;
}

test("in Fig. 7 at −6 dB, three stations lose under a twentieth of what the best one does", () => {
  const { points, labels } = loadScenario(fromRoot("flowgraphs/scenarios/twc-7.yaml"));
  const point = points.find(({ value }) => value === -6);
  const receivers = ["1", "2", "3", "1+2", "1+2+3"].map((label) => point.receivers[labels.indexOf(label)]);
  const [one, two, three, pair, all] = errorsAt(point, receivers, 3);
  const best = Math.min(one, two, three);
  expect(best).toBeGreaterThan(30);
  expect(pair).toBeLessThan(best / 3);
  expect(all).toBeLessThanOrEqual(best / 20);
});

const scenario = (changes) => ({
  version: 1,
  frame: { code: RATE_1_2 },
  users: [{}],
  stations: [{ powers: [1] }, { powers: [1] }, { powers: [1] }],
  channel: { antennas: 4 },
  detectors: ["mmse"],
  sweep: { setting: "channel.snr", values: [0] },
  ...changes,
});

test.each([
  ["qam16", 2, "joint-socp", -1],
  ["qam64", 3, "mmse", 4],
])("stations cooperate on %s with %i codewords and %s", (modulation, codewords, detector, snr) => {
  const [point] = planScenario(
    scenario({
      frame: { code: RATE_1_2, modulation, codewords, pilotSymbols: 64 },
      detectors: [{ detector, stations: [1], label: "alone" }, { detector }],
      sweep: { setting: "channel.snr", values: [snr] },
    }),
  ).points;
  const [alone, together] = errorsAt(point, point.receivers, 1);
  expect(together).toBeLessThan(alone / 4);
});

test.each([
  [{ detectors: [{ detector: "mmse", stations: [1, 4] }] }, "different numbers from 1 to 3"],
  [{ stations: [{ powers: [1, 1] }] }, "one for each entry of users"],
  [{ stations: undefined, receiver: { cooperation: "admm" } }, "needs a list of stations"],
  [{ detectors: ["limit"] }, "takes a single station"],
  [{ level: "samples" }, "level: symbols"],
])("a scenario with %j is refused", (changes, problem) => {
  expect(() => planScenario(scenario(changes))).toThrow(problem);
});
