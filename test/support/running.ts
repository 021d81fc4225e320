import { pino } from "pino";
import { z } from "zod";
import { defineSource } from "../../src/graph/block.js";
import { Graph } from "../../src/graph/graph.js";

/** Runs a source and the blocks that `extend` adds after it. Gives what came out, the counters and the warnings. */
export async function runSource(source, extend = (outlet) => outlet) {
  const [graph, output, warnings] = [new Graph(), [], []];
  extend(graph.from(source))?.each((message) => output.push(message));
  const log = pino({ level: "warn" }, { write: (line) => warnings.push(JSON.parse(line).msg) });
  return { output, counters: await graph.run({ log }), warnings };
}

/** A source of these messages. */
export function sourceOf(output, messages) {
  return defineSource({ name: "given", description: "", output, settings: z.object({}), open: () => messages })({});
}
