import type { Command } from "commander";
import type { z } from "zod";
import { describeSettings } from "../../src/config/describe.js";
import { addFlags } from "./flags.js";

const LIST_FLAGS: Record<string, string> = {
  channelList: "--channel-list <list>",
  gain: "--gain <list>",
  antenna: "--antenna <list>",
};

/** Like `addFlags`, and also for a radio's lists, which are typed with commas. `--device` is the command's own. */
export function addRadioFlags<Schema extends z.ZodObject>(command: Command, schema: Schema): () => z.input<Schema> {
  const plain = addFlags(command.optionsGroup("Radio:"), schema);
  const lists = describeSettings(schema).filter(({ name }) => name in LIST_FLAGS);
  for (const { name, description, unit } of lists)
    command.option(LIST_FLAGS[name], unit ? `${description} (${unit})` : description);
  command.optionsGroup("Options:");
  return () => ({ ...plain(), ...Object.fromEntries(lists.map(({ name }) => [name, command.getOptionValue(name)])) });
}

/** `--device`, which is given once for each radio of an array. */
export function addDeviceFlag(command: Command, required = true): Command {
  return command[required ? "requiredOption" : "option"](
    "--device <args>",
    "SoapySDR's arguments for the radio, such as driver=rtlsdr,serial=1. Repeat it for an array",
    (args: string, earlier: string[] = []) => [...earlier, args],
  );
}
