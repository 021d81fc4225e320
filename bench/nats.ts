// What a burst costs to send to a worker, and what cooperation sends. It runs its own nats-server on loopback.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { z } from "zod";
import { connectNats } from "../hw/nats/connect.js";
import { RemotePool } from "../src/cluster/jobs/remote-pool.js";
import { LocalBus } from "../src/cluster/local-bus.js";
import { stationSettings } from "../src/cluster/stations/settings.js";
import { Station } from "../src/cluster/stations/station.js";
import { Random } from "../src/dsp/random.js";
import { chunkOf } from "../src/dsp/stream.js";
import { Frames } from "../src/lab/frames.js";
import { synchronisedBurst } from "../src/lab/ideal-burst.js";
import { loadScenario } from "../src/lab/plan.js";
import { Stage } from "../src/lab/stage.js";
import { burstDecoder } from "../src/receive/burst-decoder.js";
import { burstFinder } from "../src/receive/burst-finder.js";
import { burstSettings } from "../src/receive/settings.js";
import { fromRoot, KEDGE } from "../test/support/paths.js";
import { figure, printTable, secondsPerCall } from "./measure.js";
import { SAMPLE_RATE, traffic } from "./scene.js";

const BURSTS = 20;
const RUNS = 40;
const JOBS = 64;
const SETTINGS = z.object(burstSettings).parse({});
const QUIET = { info() {}, warn() {}, show() {}, count() {} };

/** Resolves with what matches, once a program has printed it. */
function awaitLine(child, pattern) {
  return new Promise((resolve, reject) => {
    let said = "";
    child.on("error", reject).on("exit", () => reject(new Error(said)));
    child.stderr.on("data", (text) => {
      said += text;
      if (pattern.test(said)) resolve(pattern.exec(said));
    });
  });
}

async function overheadAt(antennas, url) {
  const { link, chunks } = await traffic(antennas, false, BURSTS);
  function find(lending) {
    const finder = burstFinder(link, { removeDc: true, searchWithin: false }, () => {}, lending);
    let start = 0;
    return () =>
      chunks.flatMap((samples) => {
        start += samples.columns;
        return finder.push(chunkOf(samples, start - samples.columns, SAMPLE_RATE));
      });
  }
  const bursts = find(false)().filter(({ samples }) => samples);
  const decode = burstDecoder(link, SETTINGS);
  const frontEnd = secondsPerCall(find(true)) / BURSTS;
  const here = secondsPerCall(() => decode(bursts[0]));

  const bus = await connectNats(url, QUIET);
  const fail = (error) => console.error(error.message);
  const pool = new RemotePool(Promise.resolve(bus), link, SETTINGS, 1, { ...QUIET, fail, stopping: {} });
  const send = () => new Promise((done) => pool.decode(bursts[0], false, done));
  let roundTrip = Infinity;
  for (let run = 0; run < 1000; run++) {
    const start = performance.now();
    await send();
    roundTrip = Math.min(roundTrip, (performance.now() - start) / 1000);
  }
  const before = bus.connection.stats();
  // The mean, since the garbage collector's share comes in lumps.
  const start = process.cpuUsage();
  for (let run = 0; run < RUNS; run++) await Promise.all(Array.from({ length: JOBS }, send));
  const { user, system } = process.cpuUsage(start);
  const sender = (user + system) / 1e6 / RUNS / JOBS;
  const bytes = ["outBytes", "inBytes"].map((way) => (bus.connection.stats()[way] - before[way]) / RUNS / JOBS);
  pool.close();
  const samples = chunks.reduce((sum, { columns }) => sum + columns, 0) / BURSTS;
  const times = [frontEnd, here, roundTrip - here, sender].map((seconds) => 1e6 * seconds);
  return [antennas, samples, ...bytes, ...times].map(figure);
}

/** Three stations on the frames of Fig. 7, where a burst is one codeword. */
async function backhaulAt({ setup: { stations: sites, ...setup }, files, receivers: [receiver], value }, cooperation) {
  const bus = new LocalBus();
  const diagonalLoading = receiver.noiseLoading * 10 ** (-value / 10);
  const stages = sites.map(({ powers }, site) => {
    const users = setup.users.map((user, index) => ({ ...user, power: powers[index] }));
    return new Stage({ ...setup, users, seed: new Random(site).word() >>> 0 }, (name) => new Map(files).get(name));
  });
  const link = stages[0].receiving;
  const settings = { ...receiver, diagonalLoading, constellation: true };
  const decode = burstDecoder(link, settings);
  const totals = {};
  const stations = sites.map((_, site) => {
    const own = z.object(stationSettings).parse({ name: `${site}`, head: site === 0, cooperation, deadline: 60 });
    const show = (report) => Object.assign(totals, report.name === own.name && { [site]: report.totals });
    return new Station(link, { ...settings, ...own }, { ...QUIET, show });
  });
  for (const station of stations) station.join(bus);
  while (stations.some(({ roster }) => roster.others.length < 2)) await new Promise(setImmediate);
  const work = [];
  for (let batch = 0; batch < 8; batch++) {
    const first = new Frames(stages[0], batch);
    for (const [site, stage] of stages.entries()) {
      const frames = new Frames(stage, batch, first.payloads);
      for (const frame of frames.payloads.keys()) {
        const sample = 1e5 * site + 200 * (frames.payloads.length * batch + frame);
        const burst = { ...synchronisedBurst(link, frames.symbols(frame).received), sample };
        work.push([stations[site].expect(burst, false), decode(burst)]);
      }
    }
  }
  const mended = Promise.all(work.map(([mend, verdicts]) => mend(verdicts)));
  for (const station of stations) station.end();
  await mended;
  for (const station of stations) station.leave();
  const { tried, alone, helped, backhaulBytes, sampleBytes } = totals[1];
  const perBurst = [backhaulBytes, sampleBytes].map((bytes) => bytes / tried);
  return [`${value}`, cooperation, ...[1 - alone / tried, 1 - (alone + helped) / tried, ...perBurst].map(figure)];
}

export async function nats() {
  const { points } = loadScenario(fromRoot("flowgraphs/scenarios/twc-7.yaml"));
  const lines = [["SNR", "mode", "FER alone", "with help", "backhaul bytes", "raw bytes"]];
  for (const point of points.filter(({ value }) => [-8, -6, -4].includes(value))) {
    for (const mode of ["one-round", "admm"]) lines.push(await backhaulAt(point, mode));
  }
  printTable("Station 2 of the three in Fig. 7, for each of 200 bursts", lines, 2);

  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  const server = spawn("nats-server", ["-a", "127.0.0.1", "-p", "-1"], { env });
  const listening = await awaitLine(server, /client connections on (\S+)\s/).catch(() => undefined);
  if (!listening) {
    process.stdout.write("\nA measurement that needs Debian's nats-server is left out.\n");
    return;
  }
  const worker = spawn(process.execPath, [KEDGE, "worker", "--nats", listening[1], "--workers", "1"]);
  try {
    await awaitLine(worker, /Working for/);
    const rows = [
      ["antennas", "samples", "bytes out", "bytes back", "front end", "decoding", "round trip adds", "sender's CPU"],
    ];
    for (const antennas of [8, 32, 64]) rows.push(await overheadAt(antennas, listening[1]));
    printTable("One burst of three users to a worker on loopback. Times are in µs", rows, 0);
  } finally {
    if (worker.kill()) await once(worker, "exit");
    server.kill();
  }
}
