import type { Command } from "commander";
import { sigmfSink } from "../../blocks/sigmf-sink.js";
import { transmitter } from "../../blocks/transmitter.js";
import { log } from "../../src/config/log.js";
import { counted } from "../../src/config/table.js";
import { Graph } from "../../src/graph/graph.js";
import { addFlags } from "./flags.js";
import { runGraph } from "./run-graph.js";

/** The test pattern never ends, and a file must. */
const PATTERN_BURSTS = 100;

export function addTransmit(program: Command): void {
  const command = program
    .command("transmit")
    .description(
      `Write users' bursts to a SigMF recording. The test pattern runs for ${PATTERN_BURSTS} bursts by default`,
    )
    .requiredOption("--output <path>", "The recording to write")
    .option("--user <name...>", "Who sends, each on a channel of its own. Unset, all of the link's users")
    .option("--force", "Replace a recording that is already there");
  const flags = addFlags(command, transmitter.declaration.settings);

  command.action(async ({ output, user, force }: { output: string; user?: string[]; force?: boolean }) => {
    const settings = flags();
    const bursts = settings.bursts ?? (settings.payload === undefined ? PATTERN_BURSTS : undefined);
    const graph = new Graph();
    graph.from(transmitter({ ...settings, users: user, bursts })).to(sigmfSink({ path: output, force }));
    const { sentBursts = 0 } = await runGraph(graph);
    log.info(`Wrote ${counted(sentBursts, "burst")} to ${output}.`);
  });
}
