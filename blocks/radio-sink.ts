import { z } from "zod";
import { deviceArguments, frequencySetting, tuningSettings } from "../hw/soapy/settings.js";
import { TransmittingRadio } from "../hw/soapy/transmitting-radio.js";
import { quantity } from "../src/config/quantity.js";
import { setting } from "../src/config/settings.js";
import { counted } from "../src/config/table.js";
import { RateConverter } from "../src/dsp/resampler.js";
import type { Chunk } from "../src/dsp/stream.js";
import { defineSink } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";

export const radioSink = defineSink({
  name: "radio-sink",
  description: "Transmits on a SoapySDR radio, which may need a licence. I and Q are clipped to its full scale of ±1",
  input: ports.samples,
  settings: z.strictObject({
    device: setting(deviceArguments, "SoapySDR's arguments for the radio, such as driver=uhd"),
    frequency: setting(frequencySetting, "The centre frequency", "Hz"),
    rate: setting(
      quantity(z.number().gt(0)).optional(),
      "The sample rate to ask for. Unset, the stream's. The stream is resampled to what the radio gives",
      "samples per second",
    ),
    ...tuningSettings,
  }),
  open(settings, context) {
    let output: { radio: TransmittingRadio; converter: RateConverter } | undefined;

    async function connect({ samples, sampleRate }: Chunk) {
      const rate = settings.rate ?? sampleRate;
      const radio = await TransmittingRadio.open({ ...settings, rate, channels: samples.rows });
      context.log.info(`Transmitting on ${radio}.`);
      return { radio, converter: new RateConverter(radio.tuning.rate) };
    }

    return {
      async write(event) {
        if (event.kind === "chunk") output ??= await connect(event);
        if (!output) return;
        const { radio, converter } = output;
        for (const { samples } of event.kind === "chunk" ? converter.push(event) : converter.flush())
          await radio.send(samples);
      },
      async close() {
        if (!output) return;
        const { radio, converter } = output;
        try {
          for (const { samples } of converter.flush()) await radio.send(samples);
          await radio.finish();
        } finally {
          await radio.close();
        }
        const { clipped, underflows } = radio;
        context.count("clippedSentSamples", clipped);
        context.count("underflows", underflows);
        if (clipped > 0) context.log.warn(`Clipped ${counted(clipped, "sample")} to the radio's full scale.`);
        if (underflows > 0)
          context.log.warn(`The radio ran out of samples ${counted(underflows, "time")}, which may have cut bursts.`);
      },
    };
  },
});
