import type { Command } from "commander";
import { eventLogSource } from "../../blocks/event-log-source.js";
import { summary } from "../../blocks/summary.js";
import { Graph } from "../../src/graph/graph.js";
import { Link } from "../../src/link/link.js";
import { addPayloadFlags, connectOutputs, type OutputFlags } from "./outputs.js";
import { runGraph } from "./run-graph.js";

export function addEvents(program: Command): void {
  const command = program
    .command("events")
    .description("Read an event log back, as a JSON line for each codeword")
    .argument("<log>", "What --events wrote, or - for standard input")
    .option("--link <path>", "The run's link file, to print its summary too");

  addPayloadFlags(command).action(async (path: string, flags: OutputFlags & { link?: string }) => {
    const graph = new Graph();
    const codewords = graph.from(eventLogSource({ path }));
    const link = flags.link === undefined ? undefined : Link.load(flags.link);
    connectOutputs(codewords, { ...flags, json: true }, link);
    if (link) codewords.to(summary({ link }));
    await runGraph(graph);
  });
}
