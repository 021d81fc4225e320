import type { Command } from "commander";
import { z } from "zod";
import { natsSetting } from "../../hw/nats/connect.js";
import { parseSettings, pathSetting, setting } from "../../src/config/settings.js";
import { addFlags } from "./flags.js";

const schema = z.strictObject({
  output: pathSetting(z.string().min(1).optional(), "Writes this .json, .csv and .svg. Unset, the scenario's name"),
  workers: setting(z.int().min(1).max(256).optional(), "Threads. Unset, one for each core"),
  nats: natsSetting("Send the frames to the workers on the NATS server at this URL"),
  errors: setting(z.int().min(1).optional(), "Stop each point at this many lost codewords, not the scenario's"),
  frames: setting(z.int().min(1).optional(), "Stop each point at this many frames, not the scenario's"),
  force: setting(z.boolean().default(false), "Replace files that hold anything but results of this scenario"),
});

export function addBer(program: Command): void {
  const command = program
    .command("ber")
    .description("Sweep a scenario, and write each detector's error rates as JSON, CSV and a plot")
    .argument("<scenario>", "A scenario file");
  const flags = addFlags(command, schema);

  command.action(async (path: string) => {
    const settings = parseSettings(schema, flags());
    const { sweepFile } = await import("./ber-sweep.js");
    await sweepFile(path, settings);
  });
}
