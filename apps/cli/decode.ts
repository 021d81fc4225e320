import type { Command } from "commander";
import { jsonLines } from "../../blocks/json-lines.js";
import { sigmfSource } from "../../blocks/sigmf-source.js";
import { summary } from "../../blocks/summary.js";
import { receiver, receiverSettings } from "../../flowgraphs/receiver.js";
import { openSigmf } from "../../hw/sigmf/open.js";
import { parseQuantity } from "../../src/config/quantity.js";
import { Graph } from "../../src/graph/graph.js";
import { Link } from "../../src/link/link.js";
import { addFlags } from "./flags.js";
import { progress } from "./progress.js";
import { runGraph } from "./run-graph.js";

export function addDecode(program: Command): void {
  const command = program
    .command("decode")
    .description("Decode a recording. Unless standard output is a terminal, it gets a JSON line for each codeword")
    .argument("<recording>", "A SigMF recording")
    .requiredOption("--link <path>", "The link file")
    .option("--rate <number>", "Overrides the recording's sample rate", parseQuantity)
    .option("--json", "Print the JSON lines on a terminal too");
  const settings = addFlags(command, receiverSettings);

  command.action(async (path: string, options: { link: string; rate?: number; json?: boolean }) => {
    const graph = new Graph();
    const samples = graph.from(sigmfSource({ path, rate: options.rate }));
    const link = Link.load(options.link);
    const linesOnTerminal = options.json && process.stdout.isTTY;
    if (process.stderr.isTTY && !linesOnTerminal)
      samples.to(progress({ samples: openSigmf(path, options.rate).samples }));
    const codewords = receiver(samples, link, settings());
    if (options.json || !process.stdout.isTTY) codewords.to(jsonLines());
    codewords.to(summary({ link }));
    await runGraph(graph);
  });
}
