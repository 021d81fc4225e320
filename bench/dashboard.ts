// What the dashboard costs a receiver that has no time to spare. The browser needs a core too, so it has one worker.
//
// The host's speed drifts by more than that cost. So one graph runs throughout, and each short spell with the
// dashboard is set against the spells without it just before and after.
import { setTimeout as sleep } from "node:timers/promises";
import { defineSource, Graph, ports, z } from "kedge";
import { receiver } from "kedge/flowgraphs";
import { hasChromium } from "../test/support/browser.js";
import { figure, printTable } from "./measure.js";
import { openPage } from "./page.js";
import { SAMPLE_RATE, traffic } from "./scene.js";

const ANTENNAS = 8;
/** With the page open, so that its code is compiled and its constellations are full. */
const WARM_UP_MS = 20_000;
/** Long enough for the server to notice a page come or go, and for the page to finish its last frame. */
const SETTLE_MS = 200;
/** A spell with the page is a whole number of a busy receiver's frames. */
const PAGE_MS = 1000;
const PAGELESS_MS = 400;
/** It goes on until the page's cost is known to this share of the throughput either way, within these rounds. */
const PRECISION = 0.01;
const FEWEST_ROUNDS = 40;
const MOST_ROUNDS = 100;
/** Student's t for 95%, at the fewest rounds. */
const STANDARD_ERRORS = 2.02;

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const percent = (share) => `${(100 * share).toFixed(1)}%`;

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

/**
 * Takes the page, or the whole dashboard, off a running graph and puts it back, which takes the server's private parts.
 * The page stays loaded and is sent nothing meanwhile, so that it draws as one that has long been open.
 */
function switchFor(server, graph) {
  const { monitor, viewers } = server;
  const [viewer] = viewers;
  const taps = graph.blocks.map(({ taps }) => [...taps]);
  const control = {
    frames: 0,
    async page(open) {
      if (open) viewers.add(viewer);
      else viewers.delete(viewer);
      await sleep(SETTLE_MS);
      if (graph.meter.on !== open) throw new Error(`The server takes the page to be ${open ? "away" : "watching"}.`);
    },
    dashboard(on) {
      server.monitor = on ? monitor : undefined;
      for (const [index, block] of graph.blocks.entries()) block.taps.splice(0, Infinity, ...(on ? taps[index] : []));
    },
  };
  // The page answers each frame when it has drawn it.
  viewer.socket.on("message", () => control.frames++);
  return control;
}

/** Each figure is for one second of the clock. */
async function spell(graph, page, control, milliseconds) {
  function read() {
    const { user, system } = process.cpuUsage();
    const { bursts } = graph.counters;
    return { time: performance.now() / 1000, bursts, cpu: (user + system) / 1e6, frames: control.frames };
  }
  const browserBefore = await page.cpuSeconds();
  const before = read();
  await sleep(milliseconds);
  const after = read();
  const browser = (await page.cpuSeconds()) - browserBefore;
  const seconds = after.time - before.time;
  const [bursts, cpu, frames] = ["bursts", "cpu", "frames"].map((key) => (after[key] - before[key]) / seconds);
  return { bursts, cpu, frames, browser: browser / seconds };
}

/** The share of a rate that some spells lose to those either side of them, with its 95% margin. */
function costOf({ spells, before, after }, rateOf) {
  const usual = spells.map((_, round) => (rateOf(before[round]) + rateOf(after[round])) / 2);
  const losses = spells.map((one, round) => (usual[round] - rateOf(one)) / mean(usual));
  const cost = mean(losses);
  const variance = mean(losses.map((loss) => (loss - cost) ** 2)) / (losses.length - 1);
  return { cost, margin: STANDARD_ERRORS * Math.sqrt(variance) };
}

const byTheClock = ({ bursts }) => bursts;
/** This leaves out the time for which the receiver waits for a core, so it is not the whole cost. */
const byOwnCpuTime = ({ bursts, cpu }) => bursts / cpu;

/** A round is a spell with the page, one with nothing, one only served, and one with nothing again. */
async function interleave(graph, page, control) {
  const [watched, afterWatched, served, afterServed] = [[], [], [], []];
  async function measure(spells, withDashboard, pageOpen = false) {
    control.dashboard(withDashboard);
    if (pageOpen) await control.page(true);
    spells.push(await spell(graph, page, control, pageOpen ? PAGE_MS : PAGELESS_MS));
    if (pageOpen) await control.page(false);
  }
  const withPage = { name: "One page open in Chromium", spells: watched, before: afterServed, after: afterWatched };
  const isPrecise = () => costOf(withPage, byTheClock).margin <= PRECISION;
  await control.page(false);
  await measure(afterServed, false);
  while (watched.length < FEWEST_ROUNDS || (watched.length < MOST_ROUNDS && !isPrecise())) {
    await measure(watched, true, true);
    await measure(afterWatched, false);
    await measure(served, true);
    await measure(afterServed, false);
  }
  const status = await page.status();
  if (!status.includes("Decoding")) throw new Error(`The page was not watching: it says "${status}".`);
  return [
    { name: "No dashboard", spells: [...afterWatched, ...afterServed] },
    { name: "Served, no page open", spells: served, before: afterWatched, after: afterServed.slice(1) },
    withPage,
  ];
}

function rowOf(own) {
  const meanOf = (key) => mean(own.spells.map((one) => one[key]));
  const costs = [byTheClock, byOwnCpuTime].map((rateOf) => {
    if (!own.before) return "";
    const { cost, margin } = costOf(own, rateOf);
    return `${percent(cost)} ± ${percent(margin)}`;
  });
  return [own.name, figure(meanOf("bursts")), ...costs, meanOf("frames").toFixed(1), percent(meanOf("browser"))];
}

export async function dashboard() {
  if (!hasChromium)
    return void process.stdout.write("\nThe dashboard's cost is left out: it needs Debian's chromium.\n");
  const { Dashboard } = await import("#dashboard");
  const graph = endlessGraph(await traffic(ANTENNAS, false, 500));
  const page = await openPage();
  const server = await Dashboard.open({ host: "127.0.0.1", port: 0 });
  const stopper = new AbortController();
  const running = server.run(graph, { title: "Benchmark" }, stopper.signal);
  try {
    await page.goto(server.url);
    await sleep(WARM_UP_MS);
    const cases = await interleave(graph, page, switchFor(server, graph));
    const method = `${cases[1].spells.length} interleaved rounds, with 95% intervals`;
    printTable(`The dashboard: ${ANTENNAS} antennas, 3 users, flat out, ${method}`, [
      ["", "bursts/s", "cost", "in its own CPU time", "frames/s", "Chromium, of a core"],
      ...cases.map(rowOf),
    ]);
  } finally {
    stopper.abort();
    await running;
    await page.close();
    await server.close();
  }
}
