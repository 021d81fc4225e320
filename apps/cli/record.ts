import type { Command } from "commander";
import { z } from "zod";
import { radioSource } from "../../blocks/radio-source.js";
import { resample } from "../../blocks/resample.js";
import { sigmfSink } from "../../blocks/sigmf-sink.js";
import { checkWritable } from "../../hw/sigmf/writer.js";
import { Radio } from "../../hw/soapy/radio.js";
import { radioSettings } from "../../hw/soapy/settings.js";
import { withUnit } from "../../hw/soapy/units.js";
import { log } from "../../src/config/log.js";
import { quantity } from "../../src/config/quantity.js";
import { parseSettings, setting } from "../../src/config/settings.js";
import { counted } from "../../src/config/table.js";
import { isSameRate } from "../../src/dsp/resampler.js";
import type { Counters } from "../../src/graph/context.js";
import { Graph } from "../../src/graph/graph.js";
import { addFlags } from "./flags.js";
import { addDeviceFlag, addRadioFlags } from "./radio-flags.js";
import { runGraph } from "./run-graph.js";

const { description, force } = sigmfSink.declaration.settings.shape;
const recordSettings = z.strictObject({
  duration: radioSource.declaration.settings.shape.duration,
  resample: setting(
    quantity(z.number().gt(0)).optional(),
    "Write at this rate. Unset, at the one that the radio really gives",
    "samples per second",
  ),
  description,
  force,
});

function report({ writtenSamples: samples = 0, gaps, lostSamples = 0 }: Counters, output: string): void {
  log.info(samples > 0 ? `Recorded ${counted(samples, "sample")} in ${output}.` : "Recorded nothing.");
  if (gaps) log.warn(`Lost ${counted(lostSamples, "sample")} in ${counted(gaps, "gap")}.`);
}

export function addRecord(program: Command): void {
  const command = program.command("record").description("Write what a radio receives to a SigMF recording");
  addDeviceFlag(command).requiredOption("--output <path>", "The recording to write");
  const radioFlags = addRadioFlags(command, radioSettings.omit({ device: true }));
  const flags = addFlags(command, recordSettings);

  command.action(async ({ device, output }: { device: string[]; output: string }) => {
    const { duration, resample: newRate, ...file } = parseSettings(recordSettings, flags());
    const asked = parseSettings(radioSettings, { ...radioFlags(), device });
    checkWritable(output, file);
    const radio = await Radio.open(asked);
    const graph = new Graph();
    try {
      const { rate, frequency, hardware } = radio.tuning;
      if (newRate === undefined && !isSameRate(rate, asked.rate)) {
        log.warn(
          `The radio gives ${withUnit(rate, "S/s")}, not ${withUnit(asked.rate, "S/s")}. Decode the recording with ` +
            `--symbol-rate, or write it at the rate asked for with --resample ${asked.rate}.`,
        );
      }
      graph
        .from(radioSource({ radio, duration }))
        .to(resample({ rate: newRate ?? rate }))
        .to(sigmfSink({ ...file, path: output, frequency, hardware, startTime: "now" }));
      await runGraph(graph);
    } finally {
      await radio.close();
      report(graph.counters, output);
    }
  });
}
