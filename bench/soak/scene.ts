// The soak's graph, the troubles that it meets, and the record of what was sent.
import { setTimeout as sleep } from "node:timers/promises";
import { defineOperator, Graph, Link, map, ports, z } from "kedge";
import { emulator, jsonLines, transmitter } from "kedge/blocks";
import { receiver } from "kedge/flowgraphs";
import { testPattern } from "../../src/link/test-pattern.js";
import { linkContents } from "../scene.js";

export const ANTENNAS = 4;
export const RATE = 5e4;
/** The stream starts five seconds short of where a 32-bit count of samples would wrap. */
const ORIGIN = 2 ** 32 - 5 * RATE;
/** Between bursts, in symbols. */
const GAP = 64;
const SNR = 12;
/** In hertz. */
const MOST_OFFSET = 75;
const USERS = [
  { power: 1, carrierOffset: 30, delay: 0.3 },
  { power: 0.8, carrierOffset: -40, delay: 0.7 },
  { power: 0.6, carrierOffset: 10, delay: 1.2 },
];
/** The first stays strong, because no receiver can report a burst whose every pilot is lost in the noise. */
const FADED = [2, 0.04, 1e-4].map((power, index) => ({ ...USERS[index], power }));
/** An overflow about once a second. Each takes at least one whole burst, and parts of others. */
const OVERFLOWS = { dropInterval: RATE, dropLength: 2001 };
const CALM_MS = 4000;

const startLate = defineOperator({
  name: "start-late",
  description: "",
  input: ports.samples,
  output: ports.samples,
  settings: z.object({}),
  create: () => map((chunk) => ({ ...chunk, start: ORIGIN + chunk.start })),
});

/** The receiver writes its JSON lines to `path`. `sent()` gives what an `Audit` needs, once the run is over. */
export function soakScene(path) {
  const contents = linkContents(true);
  const link = new Link({ ...contents, waveform: { ...contents.waveform, maxCarrierOffset: MOST_OFFSET } });
  const graph = new Graph();
  const samples = graph
    .from(transmitter({ link, rate: RATE, gap: GAP }))
    .to(startLate())
    .to(emulator({ antennas: ANTENNAS, snr: SNR, users: USERS, ...OVERFLOWS }));
  receiver(samples, link, { realtime: true, workers: 2 }).to(jsonLines({ path }));

  let end = ORIGIN;
  graph.tap("start-late", ({ start, samples }) => {
    end = start + samples.columns;
  });
  // Only the gaps' lengths say where a run lies in what was sent. If one is wrong, so is every later burst's place.
  const runs = [];
  let position = ORIGIN;
  graph.tap("realtime", (event) => {
    if (event.kind === "chunk" && runs.at(-1)?.to !== position) runs.push({ index: event.start, from: position });
    position += event.kind === "gap" ? event.lost : event.samples.columns;
    if (event.kind === "chunk") runs.at(-1).to = position;
  });

  function sent() {
    const { samplesPerSymbol } = link.waveform;
    const { codewords, payloadBytes } = link.users[0].coding;
    const [first, period] = [ORIGIN + GAP * samplesPerSymbol, (GAP + link.burstSymbols) * samplesPerSymbol];
    return {
      samples: end - ORIGIN,
      bursts: Math.ceil((end - first) / period),
      first,
      period,
      pilotSamples: link.pilotSymbols * samplesPerSymbol,
      burstSamples: link.burstSymbols * samplesPerSymbol,
      users: link.users.map(({ name }, index) => ({ name, delay: USERS[index].delay })),
      codewords,
      payloadOf: (user, burst, codeword) =>
        Buffer.from(testPattern(link.user(user).signature, burst * codewords + codeword, payloadBytes)).toString("hex"),
      runs,
    };
  }
  return { graph, sent };
}

async function forAWhile(graph, block, changed, usual, milliseconds) {
  await graph.change(block, changed);
  await sleep(milliseconds);
  await graph.change(block, usual);
}

/** Holds the main thread up, as a swapping machine would. */
const stall = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

const SPELLS = [
  // Samples come faster than any machine can take them.
  (graph) => forAWhile(graph, "realtime", { speed: 1000 }, { speed: 1 }, 1000),
  // Longer than a burst may wait, and then longer than the buffer too.
  () => stall(350),
  () => stall(900),
  // The second user's codewords take every step and often fail, and the third is too faint to be heard.
  (graph) => forAWhile(graph, "emulator", { users: FADED }, { users: USERS }, 2000),
];

/** One spell of each kind, with calm before each and after the last. */
export async function roundOfSpells(graph) {
  for (const spell of SPELLS) {
    await sleep(CALM_MS);
    await spell(graph);
  }
  await sleep(CALM_MS);
}
