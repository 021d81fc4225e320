import { availableParallelism } from "node:os";
import PFFFT from "@echogarden/pffft-wasm/simd";
import { ComplexMatrix, defineSource, Graph, Link, ports, z } from "kedge";
import { emulator, transmitter } from "kedge/blocks";
import { receiver } from "kedge/flowgraphs";
import { Fft } from "../src/kernels/fft.js";
import { withScratch } from "../src/kernels/memory.js";
import { beside, figure, printTable, secondsPerCall } from "./measure.js";

const WARM_UP_MS = 3000;
const TRIAL_MS = 3000;
const BURSTS = 16;
/** About what a radio gives at a time. */
const CHUNK = 8192;
/** On each antenna and subcarrier, in decibels. */
const SNR = 10;
const USERS = [
  { carrierOffset: 850, delay: 0 },
  { carrierOffset: 550, delay: 1.6 },
  { carrierOffset: 700, delay: 4 },
];

async function traffic(link, antennas, airTime) {
  const gap = Math.max(64, Math.round(link.burstDuration * (1 / airTime - 1)));
  const [graph, parts] = [new Graph(), []];
  graph
    .from(transmitter({ link, bursts: BURSTS, gap }))
    .to(emulator({ antennas, snr: SNR, delaySpread: 100e-9, users: USERS }))
    .each(({ samples }) => parts.push(samples));
  await graph.run();
  const all = ComplexMatrix.zeros(
    antennas,
    parts.reduce((sum, { columns }) => sum + columns, 0),
  );
  parts.reduce((at, part) => at + all.slice(at, part.columns).copyFrom(part).columns, 0);
  // Without the first gap, but for a little, it can be played in a loop.
  const loop = all.slice(gap - 32, BURSTS * (gap + link.burstDuration));
  return Array.from({ length: Math.ceil(loop.columns / CHUNK) }, (_, index) =>
    loop.slice(index * CHUNK, Math.min(CHUNK, loop.columns - index * CHUNK)).keep(),
  );
}

/** Plays the traffic in a loop, flat out. The rate is read off the codewords that come out, so a backlog adds nothing. */
async function throughput(link, chunks) {
  const sampleRate = link.description.rate;
  const begin = performance.now();
  const result = { first: undefined, last: undefined, delivered: 0, codewords: 0 };
  async function* open() {
    for (let [start, index] = [0, 0]; index > 0 || performance.now() < begin + WARM_UP_MS + TRIAL_MS; ) {
      yield { kind: "chunk", start, sampleRate, samples: chunks[index] };
      start += chunks[index].columns;
      index = (index + 1) % chunks.length;
    }
  }
  const source = defineSource({ name: "loop", description: "", output: ports.samples, settings: z.object({}), open });
  const graph = new Graph();
  receiver(graph.from(source()), link).each(({ ok, sample }) => {
    const time = performance.now();
    if (time < begin + WARM_UP_MS) return;
    result.last = { sample, time };
    result.first ??= result.last;
    result.delivered += Number(ok);
    result.codewords++;
  });
  await graph.run();
  const { first, last, delivered, codewords } = result;
  return { rate: (1000 * (last.sample - first.sample)) / (last.time - first.time), share: delivered / codewords };
}

export async function ofdm() {
  const link = Link.load(beside("../flowgraphs/links/ofdm.yaml"));
  const rows = [];
  for (const antennas of [4, 8, 16]) {
    for (const airTime of [0.25, 1]) {
      const { rate, share } = await throughput(link, await traffic(link, antennas, airTime));
      const margin = `${figure(rate / link.description.rate)}×`;
      rows.push([String(antennas), `${100 * airTime}%`, figure(rate / 1e6), margin, `${(100 * share).toFixed(1)}%`]);
    }
  }
  const header = ["antennas", "air time", "MS/s per antenna", "of real time", "delivered"];
  printTable(`ofdm.yaml with auto at ${SNR} dB, on ${availableParallelism()} cores`, [header, ...rows], 2);
}

/** Four antennas to ordered bins. PFFFT is given its own interleaved layout, with no copy in or out. */
export async function fft() {
  const pffft = await PFFFT();
  const [COMPLEX, FORWARD, ROWS] = [1, 0, 4];
  const rows = [64, 128, 256, 512, 1024, 2048].map((size) =>
    withScratch(() => {
      const [own, samples] = [new Fft(size, [...new Array(size).keys()]), ComplexMatrix.zeros(ROWS, size)];
      const setup = pffft._pffft_new_setup(size, COMPLEX);
      const [input, output, work] = [ROWS, ROWS, 1].map((count) => pffft._pffft_aligned_malloc(8 * size * count));
      for (let row = 0; row < 2 * ROWS; row++) {
        samples.parts.values(row).set(Array.from({ length: size }, (_, t) => Math.sin(row + t * t)));
        pffft.HEAPF32.set(samples.parts.values(row), input / 4 + row * size);
      }
      const ours = secondsPerCall(() => withScratch(() => own.apply(samples)));
      const theirs = secondsPerCall(() => {
        for (let at = 0; at < 8 * size * ROWS; at += 8 * size)
          pffft._pffft_transform_ordered(setup, input + at, output + at, work, FORWARD);
      });
      return [String(size), figure(1e6 * ours), figure(1e6 * theirs), `${figure(theirs / ours)}×`];
    }),
  );
  printTable(
    "FFTs of four antennas, beside PFFFT's SIMD build",
    [["points", "Kedge µs", "PFFFT µs", "ratio"], ...rows],
    1,
  );
}
