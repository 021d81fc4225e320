import type { Command } from "commander";
import { emulator } from "../../blocks/emulator.js";
import { sigmfSink } from "../../blocks/sigmf-sink.js";
import { sigmfSource } from "../../blocks/sigmf-source.js";
import { KedgeError } from "../../src/config/errors.js";
import { log } from "../../src/config/log.js";
import { parseQuantity } from "../../src/config/quantity.js";
import { counted } from "../../src/config/table.js";
import { Graph } from "../../src/graph/graph.js";
import { addFlags } from "./flags.js";
import { runGraph } from "./run-graph.js";

/** `power=0.6,delay=0.3` */
function parseUser(text: string, earlier: object[] = []): object[] {
  const fields = text.split(",").map((field) => {
    const [name, value] = field.split("=");
    if (value === undefined) throw new KedgeError(`--user: Write each setting as name=value, not "${field}".`);
    return [name.trim(), parseQuantity(value)];
  });
  return [...earlier, Object.fromEntries(fields)];
}

export function addEmulate(program: Command): void {
  const command = program
    .command("emulate")
    .description("Pass a transmitted recording through a multi-user channel, and write what the antennas get")
    .argument("<recording>", "What was sent, with a channel for each user")
    .requiredOption("--output <path>", "The recording to write")
    .option("--force", "Replace a recording that is already there")
    .option(
      "--user <settings>",
      "Once for each user, in order, such as power=0.6,carrierOffset=200,delay=0.3. See: kedge blocks emulator",
      parseUser,
    );
  const settings = addFlags(command, emulator.declaration.settings);

  command.action(
    async (path: string, { output, force, user }: { output: string; force?: boolean; user?: object[] }) => {
      const graph = new Graph();
      graph
        .from(sigmfSource({ path }))
        .to(emulator({ ...settings(), users: user }))
        .to(sigmfSink({ path: output, force, description: "Simulated by Kedge's channel emulator" }));
      const { samples = 0, lostSamples } = await runGraph(graph);
      const dropped = lostSamples ? `, less ${counted(lostSamples, "dropped sample")},` : "";
      log.info(`Wrote ${counted(samples, "sample")}${dropped} to ${output}.`);
    },
  );
}
