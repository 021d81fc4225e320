import type { Command } from "commander";
import { z } from "zod";
import { radioSink } from "../../blocks/radio-sink.js";
import { resample } from "../../blocks/resample.js";
import { sigmfSink } from "../../blocks/sigmf-sink.js";
import { transmitter } from "../../blocks/transmitter.js";
import { frequencySetting } from "../../hw/soapy/settings.js";
import { KedgeError } from "../../src/config/errors.js";
import { log } from "../../src/config/log.js";
import { parseSettings, SettingError, setting } from "../../src/config/settings.js";
import { counted } from "../../src/config/table.js";
import { Graph } from "../../src/graph/graph.js";
import { Link } from "../../src/link/link.js";
import { addFlags, refuseWithout } from "./flags.js";
import { addRadioFlags } from "./radio-flags.js";
import { rateSettings, ratesOf } from "./rates.js";
import { runGraph } from "./run-graph.js";

/** The test pattern never ends, and a file or a transmission must. */
const PATTERN_BURSTS = 100;
/** Of a radio's full scale. It leaves 3 dB for the radio's own filters and its mixer. */
const RADIO_PEAK = 0.7;

const radioSchema = z.strictObject({
  ...radioSink.declaration.settings.omit({ device: true, rate: true }).shape,
  frequency: setting(frequencySetting.optional(), "The centre frequency, which --device needs", "Hz"),
});

interface Options {
  readonly link: string;
  readonly output?: string;
  readonly device?: string;
  readonly user?: string[];
  readonly force?: boolean;
}

export function addTransmit(program: Command): void {
  const command = program
    .command("transmit")
    .description(
      `Send users' bursts to a SigMF recording or a radio. The test pattern runs for ${PATTERN_BURSTS} bursts by default`,
    )
    .requiredOption("--link <path>", "The link file")
    .option("--output <path>", "The recording to write")
    .option("--device <args>", `The radio to transmit on, which may need a licence. --peak is then ${RADIO_PEAK}`)
    .option("--user <name...>", "Who sends, each on a channel of its own. Unset, all of the link's users")
    .option("--force", "Replace a recording that is already there");
  const flags = addFlags(command, transmitter.declaration.settings.omit({ link: true, rate: true }));
  const rates = addFlags(command, rateSettings);
  const radioFlags = addRadioFlags(command, radioSchema);

  command.action(async ({ link: path, output, device, user, force }: Options) => {
    if (output === undefined && device === undefined)
      throw new KedgeError("Say where the bursts go: --output for a recording, or --device for a radio.");
    if (device === undefined) refuseWithout("--device", command, radioFlags());
    const settings = flags();
    const bursts = settings.bursts ?? (settings.payload === undefined ? PATTERN_BURSTS : undefined);
    const peak = settings.peak ?? (device === undefined ? undefined : RADIO_PEAK);
    const link = Link.load(path);
    const { rate, linkRate } = ratesOf(link, rates());
    const graph = new Graph();
    const samples = graph.from(transmitter({ ...settings, link, rate: linkRate, users: user, bursts, peak }));
    if (output !== undefined) (rate ? samples.to(resample({ rate })) : samples).to(sigmfSink({ path: output, force }));
    if (device !== undefined) {
      const { frequency, ...radio } = parseSettings(radioSchema, radioFlags());
      if (frequency === undefined) throw new SettingError(["frequency"], "A radio must be told where to transmit.");
      if (Number(peak) >= 1) throw new SettingError(["peak"], "A radio's full scale is 1, so this must be less.");
      samples.to(radioSink({ ...radio, device, frequency, rate }));
    }
    const { sentBursts = 0 } = await runGraph(graph);
    if (device !== undefined) log.info(`Transmitted ${counted(sentBursts, "burst")}.`);
    if (output !== undefined) log.info(`Wrote ${counted(sentBursts, "burst")} to ${output}.`);
  });
}
