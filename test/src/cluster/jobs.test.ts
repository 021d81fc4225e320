import { expect, test } from "vitest";
import { z } from "zod";
import { burstBody, codewordsBody, codewordsSchema } from "../../../src/cluster/jobs/bursts.js";
import { Dispatcher } from "../../../src/cluster/jobs/dispatcher.js";
import { RELEASE, resultSchema, SUBJECTS } from "../../../src/cluster/jobs/messages.js";
import { RemotePool } from "../../../src/cluster/jobs/remote-pool.js";
import { startRemoteRunner } from "../../../src/cluster/jobs/remote-runner.js";
import { runTask } from "../../../src/cluster/jobs/tasks.js";
import { JobWorker } from "../../../src/cluster/jobs/worker.js";
import { LocalBus } from "../../../src/cluster/local-bus.js";
import { newId, pack, unpack, Wire } from "../../../src/cluster/wire.js";
import { Random } from "../../../src/dsp/random.js";
import { createContext } from "../../../src/graph/context.js";
import { ComplexMatrix } from "../../../src/kernels/matrix.js";
import { synchronisedBurst } from "../../../src/lab/ideal-burst.js";
import { planScenario } from "../../../src/lab/plan.js";
import { cellsOf, sweep } from "../../../src/lab/sweep.js";
import { Link } from "../../../src/link/link.js";
import { burstDecoder } from "../../../src/receive/burst-decoder.js";
import { burstFinder } from "../../../src/receive/burst-finder.js";
import { burstSettings } from "../../../src/receive/settings.js";
import { drawFrame } from "../../support/frames.js";
import { linkContents, makeLink } from "../../support/links.js";
import { until, useReportClock } from "../../support/nats.js";
import { RATE_1_2 } from "../../support/paths.js";
import { receivedAt } from "../../support/stations.js";

function hostOf() {
  const { count, counters, stopping } = createContext();
  const said = [];
  return { count, counters, stopping, said, warn: (text) => said.push(text), fail: (error) => said.push(error) };
}

function startWorker(context, bus, run = async (task) => runTask(task)) {
  const host = { ...hostOf(), threads: 1, run };
  const worker = new JobWorker(bus, host);
  context.onTestFinished(() => worker.close());
  return { ...host, worker };
}

const link = makeLink({ waveform: { samplesPerSymbol: 1 } });
const settings = z.object(burstSettings).parse({ constellation: true });
const burstFrom = (seed) =>
  synchronisedBurst(link, drawFrame(link, { antennas: 4, powers: [1], snr: 3 }, new Random(seed)).received);
const burst = burstFrom(1);

test("a sweep on workers counts just what it does here", async (context) => {
  const bus = new LocalBus();
  const workers = [startWorker(context, bus), startWorker(context, bus)];
  const plan = planScenario({
    version: 1,
    frame: { code: RATE_1_2 },
    users: [{}],
    channel: { antennas: 2 },
    detectors: ["mf", "limit"],
    sweep: { setting: "channel.snr", values: [0, 3] },
  });
  async function countsOn(runner) {
    const cells = cellsOf(plan);
    for await (const _ of sweep(cells, { errors: 20, frames: 75 }, runner));
    return cells.map(({ counts: { seconds: _, ...counts } }) => counts);
  }
  const runner = await startRemoteRunner(bus, hostOf());
  expect(await countsOn(runner)).toEqual(await countsOn());
  runner.close();
  for (const { counters } of workers) expect(counters.jobs).toBeGreaterThan(0);
});

test("a burst on a worker follows its settings, and a live one is dropped once there is no worker", async (context) => {
  const passReports = useReportClock(context);
  const [bus, host] = [new LocalBus(), hostOf()];
  const { worker } = startWorker(context, bus);
  const pool = new RemotePool(Promise.resolve(bus), link, settings, 0.01, host);
  context.onTestFinished(() => pool.close());
  const decode = (own) => new Promise((done) => pool.decode(own, false, done));
  expect(await decode(burst)).toEqual(burstDecoder(link, settings)(burst));
  pool.change({ ...settings, detector: "mf" });
  expect((await decode(burst))[0].detector).toBe("mf");
  await worker.close();
  const late = decode({ ...burst, arrival: performance.now() });
  await passReports(8);
  expect((await late).map(({ miss }) => miss)).toEqual(["dropped", "dropped"]);
  expect(host.counters.droppedBursts).toBe(1);
  expect(host.said).toEqual(["There are no workers left on this process. Waiting for one."]);
});

test("bursts whose samples are only lent each get their own answer, also before the first worker's", async (context) => {
  const bus = new LocalBus();
  startWorker(context, bus);
  const pool = new RemotePool(Promise.resolve(bus), link, settings, 1, { ...hostOf(), fail: expect.unreachable });
  context.onTestFinished(() => pool.close());
  const lent = burst.samples.keep();
  for (const seeds of [
    [2, 3],
    [4, 5, 6],
    [7, 8],
  ]) {
    const bursts = seeds.map(burstFrom);
    const answers = bursts.map(
      (own) => new Promise((done) => pool.decode({ ...own, samples: lent.copyFrom(own.samples) }, false, done)),
    );
    expect(await Promise.all(answers)).toEqual(bursts.map((own) => burstDecoder(link, settings)(own)));
  }
});

test("a slow job is not sent again while its worker lives", async (context) => {
  const passReports = useReportClock(context);
  const [bus, host] = [new LocalBus(), hostOf()];
  startWorker(context, bus, () => passReports(30).then(() => pack("done")));
  const dispatcher = await Dispatcher.start(bus, 1, host);
  const order = { kind: "burst", setup: dispatcher.addSetup(null), body: null, answer: z.string() };
  expect(await dispatcher.run(order)).toBe("done");
  dispatcher.close();
  expect(host.counters).toEqual({});
});

test("a worker drops bad messages, refuses another release, and goes on", async (context) => {
  const bus = new LocalBus();
  const { counters } = startWorker(context, bus);
  const job = { client: newId(), number: 0, release: RELEASE, kind: "burst", setup: 0, body: null };
  const results = [];
  new Wire(bus, () => {}).subscribe(SUBJECTS.results(job.client), resultSchema, (result) => results.push(result));
  const bad = [new Uint8Array(), pack(job).subarray(0, 30), pack({ ...job, client: "a.>" }), Uint8Array.of(0x92, 2, 0)];
  for (const bytes of [...bad, pack({ ...job, release: "0.0.1" })]) bus.publish(SUBJECTS.jobs, bytes);
  await until(() => results.length > 0);
  expect(results[0].refusal).toMatch(/the job is from 0.0.1/);
  expect(counters).toEqual({ malformedMessages: 3, otherVersionMessages: 1, refusedJobs: 1 });
});

test("a job is checked, and a file that it names is never read from the worker's disk", () => {
  const run = (kind, setup, body) => () => runTask({ kind, key: newId(), setup: pack(setup), body });
  const whole = { link: link.description, files: [...link.files], settings };
  const body = pack(burstBody(burst, burst.samples, false));
  expect(run("burst", whole, body)).not.toThrow();
  expect(run("burst", { ...whole, link: linkContents(), files: [] }, body)).toThrow("did not come with the job");
  const setup = { frame: { code: RATE_1_2 }, users: [{}], channel: { snr: 0 } };
  expect(run("frames", { setup, files: [] }, body)).toThrow("did not come with the job");
  expect(run("burst", { ...whole, settings: { detector: "none" } }, body)).toThrow("detector");
  expect(run("burst", whole, pack(burstBody(burst, ComplexMatrix.zeros(4, 8), false)))).toThrow("has 8 samples");
  expect(run("burst", whole, body.subarray(0, 99))).toThrow("malformed");
});

test("an answer whose parts don't fit together is dropped as malformed", () => {
  const codewords = burstDecoder(link, settings)(burst);
  const body = codewordsBody(codewords);
  const read = (changes) => unpack(codewordsSchema, pack({ ...body, ...changes }));
  expect(read({})).toEqual({ body: codewords });
  const cut = (bytes) => ({ fields: body.fields.subarray(0, bytes) });
  for (const changes of [{ count: 3 }, { count: 2 ** 40 }, { texts: [] }, cut(90), cut(96), { points: null }]) {
    expect(read(changes)).toEqual({ drop: "malformedMessages" });
  }
});

test("an OFDM burst decodes on a worker as it does here", async (context) => {
  const bus = new LocalBus();
  startWorker(context, bus);
  const waveform = { kind: "ofdm", fftSize: 64, cyclicPrefix: 16, subcarriers: 52, maxCarrierOffset: 500 };
  const ofdm = new Link({ ...linkContents({ frame: { pilotSymbols: 104 } }), waveform });
  const finder = burstFinder(ofdm, { removeDc: true, searchWithin: false }, () => {});
  const chunks = await receivedAt(1, ofdm, { bursts: 2, snr: 10 });
  const [heard] = [...chunks.flatMap((chunk) => finder.push(chunk)), ...finder.flush()];
  const pool = new RemotePool(Promise.resolve(bus), ofdm, settings, 1, { ...hostOf(), fail: expect.unreachable });
  context.onTestFinished(() => pool.close());
  const here = burstDecoder(ofdm, settings)(heard);
  expect(here[0].ok).toBe(true);
  expect(await new Promise((done) => pool.decode(heard, false, done))).toEqual(here);
});
