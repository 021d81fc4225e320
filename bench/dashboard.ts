// What the dashboard costs a receiver that has no time to spare. The browser needs a core too, so it has one worker.
import { setTimeout as sleep } from "node:timers/promises";
import { defineSource, Graph, ports, z } from "kedge";
import { receiver } from "kedge/flowgraphs";
import { hasChromium, launchChromium } from "../test/support/browser.js";
import { figure, printTable } from "./measure.js";
import { SAMPLE_RATE, traffic } from "./scene.js";

const ANTENNAS = 8;
const ROUNDS = 7;
const SETTLE_MS = 1000;
const MEASURE_MS = 2000;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function endlessGraph({ link, chunks }) {
  function* open() {
    for (let start = 0; ; ) {
      for (const samples of chunks) {
        yield { kind: "chunk", start, sampleRate: SAMPLE_RATE, samples };
        start += samples.columns;
      }
    }
  }
  const graph = new Graph();
  const source = defineSource({ name: "loop", description: "", output: ports.samples, settings: z.object({}), open });
  receiver(graph.from(source({})), link, { workers: 1 }).each(() => {});
  return graph;
}

/** Bursts each second while `run(graph, signal)` runs. `check` is called at the end of the time measured. */
async function throughput(scene, run, check = async () => {}) {
  const [graph, stopper] = [endlessGraph(scene), new AbortController()];
  const running = run(graph, stopper.signal);
  await sleep(SETTLE_MS);
  const [start, before] = [performance.now(), graph.counters.bursts];
  await sleep(MEASURE_MS);
  const rate = (1000 * (graph.counters.bursts - before)) / (performance.now() - start);
  await check(graph).finally(() => stopper.abort());
  await running;
  return rate;
}

export async function dashboard() {
  if (!hasChromium)
    return void process.stdout.write("\nThe dashboard's cost is left out: it needs Debian's chromium.\n");
  const { Dashboard } = await import("#dashboard");
  const scene = await traffic(ANTENNAS, false, 500);
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });

  async function isWatched({ meter }) {
    const status = await page.getByRole("status").innerText();
    if (!meter.on || !status.includes("Decoding")) throw new Error(`The page was not watching: it says "${status}".`);
  }
  async function served(withPage) {
    const server = await Dashboard.open({ host: "127.0.0.1", port: 0 });
    try {
      if (withPage) await page.goto(server.url);
      const run = (graph, signal) => server.run(graph, { title: "Benchmark" }, signal);
      return await throughput(scene, run, withPage ? isWatched : undefined);
    } finally {
      await page.goto("about:blank");
      await server.close();
    }
  }
  const cases = {
    "No dashboard": () => throughput(scene, (graph, signal) => graph.run({ signal })),
    "Served, no page open": () => served(false),
    "One page open in Chromium": () => served(true),
  };

  const rates = Object.values(cases).map(() => []);
  try {
    await served(true);
    for (let round = 0; round < ROUNDS; round++)
      for (const [index, run] of Object.values(cases).entries()) rates[index].push(await run());
  } finally {
    await browser.close();
  }
  const percent = (share) => `${(100 * share).toFixed(1)}%`;
  printTable(`The dashboard: ${ANTENNAS} antennas, 3 users, flat out, medians of ${ROUNDS} interleaved rounds`, [
    ["", "bursts/s", "cost", "least", "most"],
    ...Object.keys(cases).map((name, index) => {
      const costs = rates[index].map((rate, round) => 1 - rate / rates[0][round]);
      return [
        name,
        figure(median(rates[index])),
        ...[median(costs), Math.min(...costs), Math.max(...costs)].map(percent),
      ];
    }),
  ]);
}
