import type { Command } from "commander";
import type { z } from "zod";
import { radioSource } from "../../blocks/radio-source.js";
import { resample } from "../../blocks/resample.js";
import { summary } from "../../blocks/summary.js";
import { receiver, receiverSettings } from "../../flowgraphs/receiver.js";
import { radioSettings } from "../../hw/soapy/settings.js";
import { KedgeError } from "../../src/config/errors.js";
import { Graph } from "../../src/graph/graph.js";
import { Link } from "../../src/link/link.js";
import { addDashboardFlags } from "./dashboard.js";
import { addFlags } from "./flags.js";
import { addOutputFlags, connectOutputs, type OutputFlags } from "./outputs.js";
import { addDeviceFlag, addRadioFlags } from "./radio-flags.js";
import { rateSettings, ratesOf } from "./rates.js";
import { addReceiverFlags } from "./receiver-flags.js";

/** A radio's samples, at the link's rate. */
export function samplesFromRadio(
  graph: Graph,
  link: Link,
  rates: z.input<typeof rateSettings>,
  radio: Omit<Parameters<typeof radioSource>[0], "rate">,
) {
  const { rate, linkRate } = ratesOf(link, rates);
  if (linkRate === undefined) throw new KedgeError("Give the sample rate with --rate, or --symbol-rate.");
  return graph.from(radioSource({ ...radio, rate: rate ?? linkRate })).to(resample({ rate: linkRate }));
}

export function addReceive(program: Command): void {
  const command = program
    .command("receive")
    .description(
      "Decode live from a radio. Unless standard output is a terminal, it gets a JSON line for each codeword",
    );
  addDeviceFlag(command).requiredOption("--link <path>", "The link file");
  const rates = addFlags(command, rateSettings);
  const { duration } = radioSource.declaration.settings.shape;
  const radio = addRadioFlags(command, radioSettings.omit({ device: true, rate: true }).extend({ duration }));
  addOutputFlags(command);
  const run = addDashboardFlags(command);
  const settings = addReceiverFlags(command, receiverSettings.omit({ realtime: true, speed: true }));

  command.action(async (options: OutputFlags & { device: string[]; link: string }) => {
    const link = Link.load(options.link);
    const graph = new Graph();
    const samples = samplesFromRadio(graph, link, rates(), { ...radio(), device: options.device });
    const codewords = receiver(samples, link, settings());
    connectOutputs(codewords, options, link);
    codewords.to(summary({ link }));
    await run(graph, options.device.join(" + "));
  });
}
