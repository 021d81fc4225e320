import { Graph } from "../../src/graph/graph.js";

/**
 * Runs a source, and gives its events, the counters, what was logged and the error that ended it.
 * With `samplesAfterGap`, it is stopped once that many have followed a gap.
 */
export async function runSource(source, { each = () => {}, signal, sink, samplesAfterGap = Infinity } = {}) {
  const [events, gaps, said] = [[], [], []];
  const say = (text) => said.push(text);
  const log = { info: say, warn: say, child: () => log };
  const stopper = new AbortController();
  const graph = new Graph();
  const outlet = graph.from(source).each((event) => {
    if (event.kind === "gap") gaps.push(event);
    if (event.start - gaps.at(-1)?.start >= samplesAfterGap) stopper.abort();
    return each(event, events.push(event));
  });
  if (sink) outlet.to(sink);
  const error = await graph.run({ log, signal: signal ?? stopper.signal }).then(
    () => undefined,
    ({ message }) => message,
  );
  return { events, gaps, counters: graph.counters, said: said.join("\n"), error };
}
