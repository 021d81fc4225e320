import type { Command } from "commander";
import { z } from "zod";
import { findBursts } from "../../blocks/find-bursts.js";
import { radioSource } from "../../blocks/radio-source.js";
import { realtime } from "../../blocks/realtime.js";
import { station } from "../../blocks/station.js";
import { summary } from "../../blocks/summary.js";
import { receiverSettings } from "../../flowgraphs/receiver.js";
import { asArray } from "../../hw/combine.js";
import { radioSettings } from "../../hw/soapy/settings.js";
import { stationSettings } from "../../src/cluster/stations/settings.js";
import { KedgeError } from "../../src/config/errors.js";
import { parseSettings } from "../../src/config/settings.js";
import type { SampleEvent } from "../../src/dsp/stream.js";
import { Graph, type Outlet } from "../../src/graph/graph.js";
import { Link } from "../../src/link/link.js";
import { addDashboardFlags } from "./dashboard.js";
import { addFlags, refuseWithout } from "./flags.js";
import { inputSettings, openInput } from "./input.js";
import { addOutputFlags, connectOutputs, type OutputFlags } from "./outputs.js";
import { addDeviceFlag, addRadioFlags } from "./radio-flags.js";
import { rateSettings } from "./rates.js";
import { samplesFromRadio } from "./receive.js";
import { addReceiverFlags } from "./receiver-flags.js";
import { atLinkRate, symbolRateSettings } from "./symbol-rate.js";

const ownSettings = z.strictObject({ nats: station.declaration.settings.shape.nats, ...stationSettings });
const sharedSettings = receiverSettings.omit({ nats: true });
const schema = sharedSettings.extend(ownSettings.shape);

const radioOnly = radioSettings
  .omit({ device: true, rate: true, channels: true })
  .extend({ duration: radioSource.declaration.settings.shape.duration, symbolRate: rateSettings.shape.symbolRate });

export function addStation(program: Command): void {
  const command = program
    .command("station")
    .description("Be one of several base stations that decode together, from a recording, a pipe or a radio")
    .argument("[recording...]", "What decode takes. Leave it out, and give --device, for a radio")
    .requiredOption("--link <path>", "The link file");
  const own = addFlags(command, ownSettings);
  const input = addFlags(command, inputSettings);
  const radio = addRadioFlags(addDeviceFlag(command, false), radioOnly);
  addOutputFlags(command);
  const run = addDashboardFlags(command);
  const settings = addReceiverFlags(command, sharedSettings);

  command.action(async (paths: string[], flags: OutputFlags & { link: string; device?: string[] }) => {
    const all = parseSettings(schema, { ...settings(), ...own() });
    const { realtime: paced, speed, removeDc, balanceIq, falseAlarmRate, searchWithin, ...rest } = all;
    const { device } = flags;
    if (paths.length > 0 === Boolean(device)) throw new KedgeError("Give either a recording or --device.");
    if (rest.nats === undefined && rest.waitFor > 1) throw new KedgeError("--wait-for needs --nats.");
    if (settings().speed !== undefined && !paced) throw new KedgeError("--speed needs --realtime.");
    if (device && paced) throw new KedgeError("--realtime is for recordings: a radio keeps its own pace.");
    const { symbolRate, ...tuning } = radio();
    if (!device) refuseWithout("--device", command, tuning);
    const graph = new Graph();
    const link = Link.load(flags.link);
    const opened = device ? undefined : openInput(paths, input(), asArray, link.description.rate);
    const { rate, channels } = input();
    const receive = (samples: Outlet<SampleEvent>) =>
      samples
        .to(findBursts({ link, removeDc, balanceIq, falseAlarmRate, searchWithin }))
        .to(station({ link, ...rest }));
    function fromRecording({ source, sampleRate }: ReturnType<typeof openInput>) {
      const samples = graph.from(source);
      // A recording that has waited for the other stations has lost nothing meanwhile.
      const timed = paced ? samples.to(realtime({ speed, lossless: rest.waitFor > 1 })) : samples;
      return atLinkRate(
        timed,
        link,
        { sampleRate, symbolRate: parseSettings(symbolRateSettings, { symbolRate }).symbolRate },
        receive,
      );
    }
    const codewords = opened
      ? fromRecording(opened)
      : receive(
          samplesFromRadio(graph, link, { rate, symbolRate }, { ...tuning, channels, device: device as string[] }),
        );
    connectOutputs(codewords, flags, link);
    codewords.to(summary({ link }));
    await run(graph, `Station ${rest.name}`);
  });
}
