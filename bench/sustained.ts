import { setTimeout as sleep } from "node:timers/promises";
import { ComplexMatrix, defineSource, Graph, ports, z } from "kedge";
import { receiver } from "kedge/flowgraphs";
import { figure, printTable } from "./measure.js";
import { SAMPLE_RATE, traffic } from "./scene.js";

const WARM_UP_MS = 2500;
/** A rate holds if for this long no burst is dropped, or even hurried: none waits over 50 ms. */
const TRIAL_MS = 2000;
const STEP = 0.93;

/** The traffic over and over, in chunks of about the size that a radio gives. */
function* endless(chunks) {
  const joined = [];
  const group = Math.max(1, Math.round(24 / chunks[0].rows));
  for (let first = 0; first < chunks.length; first += group) {
    const parts = chunks.slice(first, first + group);
    const samples = ComplexMatrix.zeros(
      parts[0].rows,
      parts.reduce((sum, { columns }) => sum + columns, 0),
    );
    parts.reduce((at, part) => at + samples.slice(at, part.columns).copyFrom(part).columns, 0);
    joined.push(samples);
  }
  for (let [start, index] = [0, 0]; ; start += joined[index].columns, index = (index + 1) % joined.length) {
    yield { kind: "chunk", start, sampleRate: SAMPLE_RATE, samples: joined[index] };
  }
}

/** Runs flat out to warm up, and then live at falling rates until one holds. */
async function highestRate(antennas, sharedPilot) {
  const { link, chunks } = await traffic(antennas, sharedPilot, 200);
  const stream = endless(chunks);
  const result = { rate: 0, latencies: [], delivered: 0, codewords: 0 };

  async function* open(_, { clock, counters }) {
    for (const duration of [WARM_UP_MS, TRIAL_MS / 2]) {
      const [begin, first] = [performance.now(), stream.next().value];
      let chunk = first;
      for (yield first; performance.now() < begin + duration; yield chunk) chunk = stream.next().value;
      result.rate = (1000 * (chunk.start - first.start)) / (performance.now() - begin);
    }
    const shed = () => (counters.hurriedBursts ?? 0) + (counters.droppedBursts ?? 0);
    for (; ; result.rate *= STEP) {
      await sleep(300);
      Object.assign(result, { latencies: [], delivered: 0, codewords: 0 });
      const [begin, before] = [performance.now(), shed()];
      clock.speed = result.rate / SAMPLE_RATE;
      for (clock.arrival = begin; clock.arrival < begin + TRIAL_MS && shed() === before; ) {
        const chunk = stream.next().value;
        clock.arrival += (1000 * chunk.samples.columns) / result.rate;
        while (clock.arrival > performance.now()) await sleep(1);
        yield chunk;
      }
      if (shed() === before) return;
    }
  }

  const radio = defineSource({ name: "radio", description: "", output: ports.samples, settings: z.object({}), open });
  const graph = new Graph();
  receiver(graph.from(radio()), link).each(({ ok, latency }) => {
    result.latencies.push(latency);
    result.delivered += Number(ok);
    result.codewords++;
  });
  await graph.run();
  return result;
}

export async function sustained() {
  const rows = [];
  for (const antennas of [4, 8, 16, 32, 64]) {
    for (const sharedPilot of [false, true]) {
      const { rate, latencies, delivered, codewords } = await highestRate(antennas, sharedPilot);
      latencies.sort((a, b) => a - b);
      const percentiles = [0.5, 0.99].map((share) => figure(1000 * latencies[Math.floor(share * latencies.length)]));
      const share = `${((100 * delivered) / codewords).toFixed(1)}%`;
      rows.push([String(antennas), sharedPilot ? "shared" : "own", figure(rate / 1e6), share, ...percentiles]);
    }
  }
  const header = ["antennas", "pilots", "MS/s per antenna", "delivered", "median ms", "99th ms"];
  printTable("The highest live rate with nothing dropped or hurried, on all cores", [header, ...rows], 2);
}
