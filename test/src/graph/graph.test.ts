import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { map } from "rxjs";
import { expect, test } from "vitest";
import { z } from "zod";
import {
  BlockError,
  ComplexMatrix,
  defineOperator,
  defineSink,
  defineSource,
  Graph,
  port,
  ports,
} from "../../../src/index.js";
import { collect } from "../../support/streams.js";

const numbers = port("numbers");

/** A source that calls `make` for its messages, an operator that calls `change`, and a sink that is `writer`. */
const source = (make) =>
  defineSource({ name: "source", description: "", output: numbers, settings: z.object({}), open: make })();
const operator = (change, output = numbers) =>
  defineOperator({
    name: "change",
    description: "",
    input: numbers,
    output,
    settings: z.object({}),
    create: () => map(change),
  })();
const sink = (writer) =>
  defineSink({ name: "sink", description: "", input: numbers, settings: z.object({}), open: () => writer })();

function* count(limit = Infinity) {
  for (let n = 0; n < limit; n++) yield n;
}

/** A sink that keeps what it is given to itself until it is closed, as a buffered file does. */
function buffering(delay) {
  const [held, flushed] = [[], []];
  const write = (n) => (delay ? sleep(delay).then(() => held.push(n)) : held.push(n));
  return { flushed, block: sink({ write, close: () => sleep(1).then(() => flushed.push(...held)) }) };
}

test("a block works alone as an RxJS observable or operator", async () => {
  expect(
    await collect(
      source(() => count(3)),
      operator((n) => 2 * n),
    ),
  ).toEqual([0, 2, 4]);
});

test("every branch gets every message, and a graph can run again", async () => {
  const graph = new Graph();
  const [left, right] = [[], []];
  const outlet = graph.from(source(() => count(3))).each((n) => left.push(n));
  outlet.to(operator((n) => -1 - n)).each((n) => right.push(n));
  await graph.run();
  await graph.run();
  expect([left, right]).toEqual([
    [0, 1, 2, 0, 1, 2],
    [-1, -2, -3, -1, -2, -3],
  ]);
});

test("a source waits for its slowest sink, and not for another source's", async () => {
  const events = [];
  const graph = new Graph();
  const other = new AbortController();
  const released = once(other.signal, "abort");
  const slow = graph.from(source(() => count(2))).each((n) => events.push(`sent ${n}`));
  slow.each((n) => released.then(() => events.push(`wrote ${n}`)));
  graph.from(source(() => count(50))).each((n) => n === 49 && other.abort());
  await graph.run();
  expect(events).toEqual(["sent 0", "wrote 0", "sent 1", "wrote 1"]);
});

test("a stop ends the source, and every sink gets all that was sent and is closed", async () => {
  const [stopper, graph, fast, slow] = [new AbortController(), new Graph(), buffering(), buffering(2)];
  const outlet = graph.from(source(count.bind(undefined, Infinity))).each((n) => n === 4 && stopper.abort());
  outlet.to(fast.block);
  outlet.to(slow.block);
  await graph.run({ signal: stopper.signal });
  expect([fast.flushed, slow.flushed]).toEqual([
    [0, 1, 2, 3, 4],
    [0, 1, 2, 3, 4],
  ]);
});

test("a stop doesn't wait for a source that is waiting itself", async () => {
  const [graph, { block, flushed }] = [new Graph(), buffering()];
  async function* stuck() {
    yield 1;
    await new Promise(() => {});
  }
  graph.from(source(stuck)).to(block);
  await graph.run({ signal: AbortSignal.timeout(20) });
  expect(flushed).toEqual([1]);
});

function failAt(limit) {
  return (n) => {
    if (n === limit) throw new Error("it broke");
    return n;
  };
}

test.each([
  ["an operator", (outlet) => outlet.to(operator(failAt(2)), "culprit").to(operator((n) => n))],
  ["a sink", (outlet) => outlet.each(failAt(2), "culprit")],
  ["a sink, later", (outlet) => outlet.each(async (n) => failAt(2)(n), "culprit")],
])("an error in %s names its block, after the other sinks are flushed", async (_, addCulprit) => {
  const [graph, { block, flushed }] = [new Graph(), buffering()];
  const outlet = graph.from(source(() => count()));
  addCulprit(outlet);
  outlet.to(block);
  const error = await graph.run().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(BlockError);
  expect(error).toMatchObject({ block: "culprit", message: 'In block "culprit": it broke' });
  expect(flushed.slice(0, 3)).toEqual([0, 1, 2]);
});

test("a source that fails, and a sink that fails to close, are named too", async () => {
  const [first, second] = [new Graph(), new Graph()];
  first.from(source(() => failAt(0)(0))).each(() => {});
  second.from(source(() => count(1))).to(sink({ write() {}, close: () => failAt(0)(0) }));
  await expect(first.run()).rejects.toMatchObject({ block: "source" });
  await expect(second.run()).rejects.toMatchObject({ block: "sink" });
});

const chunk = { kind: "chunk", start: 0, sampleRate: 1e6, samples: ComplexMatrix.zeros(1, 8) };

test.each([
  [{ ...chunk, sampleRate: undefined }, "sampleRate must be a number above 0, not undefined."],
  [{ ...chunk, samples: new Float32Array(8) }, "samples must be a ComplexMatrix, not [Float32Array]."],
  [{ kind: "gap", start: 0.5, lost: 1 }, "start must be a whole number, not 0.5."],
  [null, `kind must be "chunk" or "gap", not undefined.`],
])("a source of samples is told what is wrong with its message (%#)", async (message, reason) => {
  const open = () => [chunk, message];
  const own = defineSource({ name: "own", description: "", output: ports.samples, settings: z.object({}), open });
  const graph = new Graph();
  graph.from(own()).each(() => {});
  await expect(graph.run()).rejects.toThrow(`In block "own": A message's ${reason}`);
});

test("ports of different types don't connect", () => {
  const words = new Graph().from(source(count)).to(operator(String, port("words")));
  expect(() => words.to(sink({}))).toThrow('"change" gives words, but "sink" takes numbers.');
});

test("a block that holds the credit from the start, and then stops the graph, is sent nothing", async () => {
  const written = [];
  const output = port("numbers");
  const common = { description: "", settings: z.object({}) };
  const source = defineSource({ ...common, name: "numbers", output, open: () => [1, 2] });
  const connecting = defineSink({
    ...common,
    name: "connecting",
    input: output,
    open(_, { credit, stop }) {
      credit.hold(new Promise((resolve) => setTimeout(resolve, 5)).then(stop));
      return { write: (number) => written.push(number) };
    },
  });
  const graph = new Graph();
  graph.from(source()).to(connecting());
  await graph.run();
  expect(written).toEqual([]);
});
