import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { z } from "zod";
import { decodeBursts, findBursts } from "../../blocks/index.js";
import { receiver } from "../../flowgraphs/index.js";
import { defineSource, Graph, ports } from "../../src/index.js";
import { burstDecoder } from "../../src/receive/burst-decoder.js";
import { burstSettings } from "../../src/receive/settings.js";
import { BurstPool } from "../../src/threads/burst-pool.js";
import { BurstQueue } from "../../src/threads/burst-queue.js";
import { packCodewords, unpackCodewords } from "../../src/threads/packed-codewords.js";
import { makeLink } from "../support/links.js";
import { collect, onAir } from "../support/streams.js";

const link = makeLink({ pilots: [1, 1, 2] });
const SETTINGS = z.object(burstSettings).parse({ constellation: true });
/** So noisy that some codewords take every step, and some fail. */
const hardEvents = () => onAir(link, { antennas: 4, snr: 1 }, { bursts: 40 });

test("other threads give what one does, in the same order", async () => {
  const bursts = await collect(await hardEvents(), findBursts({ link }));
  const decode = burstDecoder(link, SETTINGS);
  const expected = bursts.map((burst) => decode(burst));
  expect(new Set(expected.flat().map(({ ok }) => ok))).toEqual(new Set([true, false]));

  const pool = new BurstPool(link, SETTINGS, 3, (error) => expect.unreachable(String(error)));
  const delivered = [];
  const queue = new BurstQueue(link, 1, {
    decode: pool.decode.bind(pool),
    deliver: (codewords) => delivered.push(codewords),
  });
  let rounds = 0;
  for (; pool.others.filter(({ busyMs }) => busyMs > 0).length < 2; rounds++) {
    for (const burst of bursts) queue.add(burst);
    while (queue.depth > 0) await sleep(5);
    await sleep(50);
  }
  pool.close();
  expect(delivered).toHaveLength(rounds * bursts.length);
  expect(delivered.slice(-bursts.length)).toEqual(expected);
});

test("codewords of every kind come through packing unchanged", () => {
  const tried = { user: "b", sample: 2 ** 52, codeword: 1, detector: "a", iterations: 0 };
  const bursts = [
    [{ user: "a", sample: 0, codeword: 0, ok: false, miss: "no-pilot" }],
    [],
    [
      { ...tried, ok: true, payload: Uint8Array.of(1, 2), sinr: -Infinity, constellation: Float32Array.of(0.5, -1) },
      { ...tried, ok: false, guess: Uint8Array.of(3), sinr: Number.NaN, carrierOffset: -1 },
    ],
  ];
  expect(unpackCodewords(structuredClone(packCodewords(bursts)))).toEqual(bursts);
});

test("buffers that are lent give what copies do", async () => {
  const events = await hardEvents();
  const source = defineSource({
    name: "events",
    description: "",
    output: ports.samples,
    settings: z.object({}),
    open: () => events,
  });
  const [graph, lent] = [new Graph(), []];
  receiver(graph.from(source()), link, { detector: "mmse" }).each((codeword) => lent.push(codeword));
  await graph.run();
  expect(lent).toEqual(await collect(events, findBursts({ link }), decodeBursts({ link, detector: "mmse" })));
});

test("a sender lends only when every block that it feeds borrows", async () => {
  const lending = [];
  const declaration = { name: "probe", description: "", output: ports.bursts, settings: z.object({}) };
  const source = defineSource({ ...declaration, open: (_, context) => [].slice(lending.push(context.lending)) });
  const graph = new Graph();
  graph.from(source()).to(decodeBursts({ link }));
  graph
    .from(source())
    .each(() => {})
    .to(decodeBursts({ link }));
  await graph.run();
  expect(lending).toEqual([true, false]);
});
