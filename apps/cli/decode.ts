import type { Command } from "commander";
import { summary } from "../../blocks/summary.js";
import { receiver, receiverSettings } from "../../flowgraphs/receiver.js";
import { asArray } from "../../hw/combine.js";
import { KedgeError } from "../../src/config/errors.js";
import { parseSettings } from "../../src/config/settings.js";
import { Graph } from "../../src/graph/graph.js";
import { Link } from "../../src/link/link.js";
import { annotate } from "./annotate.js";
import { addDashboardFlags, replay } from "./dashboard.js";
import { addFlags } from "./flags.js";
import { inputSettings, openInput } from "./input.js";
import { addOutputFlags, connectOutputs, type OutputFlags } from "./outputs.js";
import { progress } from "./progress.js";
import { addReceiverFlags } from "./receiver-flags.js";
import { atLinkRate, symbolRateSettings } from "./symbol-rate.js";

export function addDecode(program: Command): void {
  const command = program
    .command("decode")
    .description("Decode a recording. Unless standard output is a terminal, it gets a JSON line for each codeword")
    .argument("<recording...>", "SigMF or raw samples, a file for each antenna, or - for standard input")
    .requiredOption("--link <path>", "The link file");
  const input = addFlags(command, inputSettings);
  const rates = addFlags(command, symbolRateSettings);
  addOutputFlags(command).option("--annotate <path>", "Write the bursts as annotations, in a new SigMF metadata file");
  const run = addDashboardFlags(command);
  const settings = addReceiverFlags(command, receiverSettings);

  command.action(async (paths: string[], flags: OutputFlags & { link: string; dashboard?: boolean }) => {
    const graph = new Graph();
    const link = Link.load(flags.link);
    const { source, recording, sampleRate } = openInput(paths, input(), asArray, link.description.rate);
    const samples = graph.from(source);
    const linesOnTerminal = flags.json && process.stdout.isTTY;
    if (recording && process.stderr.isTTY && !linesOnTerminal) samples.to(progress({ samples: recording.samples }));
    // To be watched, a recording is replayed by the clock. Only --realtime lets that lose anything.
    const replayed = flags.dashboard ? recording : undefined;
    const { realtime: live, speed } = settings();
    if (speed !== undefined && !live && !replayed) throw new KedgeError("--speed needs --realtime.");
    const paced = replayed && !live ? samples.to(replay(replayed, speed)) : samples;
    const { symbolRate } = parseSettings(symbolRateSettings, rates());
    const codewords = atLinkRate(paced, link, { sampleRate, symbolRate }, (at) => receiver(at, link, settings()));
    connectOutputs(codewords, flags, link);
    if (flags.annotate !== undefined) {
      if (!recording) throw new KedgeError("--annotate needs a file to describe, and a pipe leaves none.");
      codewords.to(annotate(flags.annotate, recording, link, { force: flags.force, symbolRate }));
    }
    codewords.to(summary({ link }));
    await run(graph, paths.join(", "), replayed !== undefined);
  });
}
