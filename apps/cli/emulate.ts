import type { Command } from "commander";
import { emulator } from "../../blocks/emulator.js";
import { sigmfSink } from "../../blocks/sigmf-sink.js";
import { asTransmitters } from "../../hw/combine.js";
import type { Recording } from "../../hw/recording.js";
import { KedgeError } from "../../src/config/errors.js";
import { log } from "../../src/config/log.js";
import { parseQuantity } from "../../src/config/quantity.js";
import { counted } from "../../src/config/table.js";
import { Graph } from "../../src/graph/graph.js";
import { addFlags } from "./flags.js";
import { inputSettings, openInput } from "./input.js";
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

/** Where each user has a recording of its own, that recording's channels are the user's streams. */
function usersOf(recordings: readonly Recording[], given: object[] | undefined): object[] | undefined {
  if (recordings.length === 1 || (given && given.length !== recordings.length)) return given;
  return recordings.map(({ channels }, index) => ({ streams: channels, ...given?.[index] }));
}

export function addEmulate(program: Command): void {
  const command = program
    .command("emulate")
    .description("Pass transmitted recordings through a multi-user channel, and write what the antennas get")
    .argument("<recording...>", "What was sent: a recording for each user, or one with a channel for each")
    .requiredOption("--output <path>", "The recording to write")
    .option("--force", "Replace a recording that is already there")
    .option(
      "--user <settings>",
      "Once for each user, in order, such as power=0.6,carrierOffset=200,delay=0.3. See: kedge blocks emulator",
      parseUser,
    );
  const input = addFlags(command, inputSettings);
  const settings = addFlags(command, emulator.declaration.settings);

  command.action(async (paths: string[], flags: { output: string; force?: boolean; user?: object[] }) => {
    const { output, force } = flags;
    let users = flags.user;
    const { source } = openInput(paths, input(), (recordings) => {
      users = usersOf(recordings, users);
      return asTransmitters(recordings);
    });
    const graph = new Graph();
    graph
      .from(source)
      .to(emulator({ ...settings(), users }))
      .to(sigmfSink({ path: output, force, description: "Simulated by Kedge's channel emulator" }));
    const { samples = 0, lostSamples } = await runGraph(graph);
    const dropped = lostSamples ? `, less ${counted(lostSamples, "dropped sample")},` : "";
    log.info(`Wrote ${counted(samples, "sample")}${dropped} to ${output}.`);
  });
}
