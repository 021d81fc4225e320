import { z } from "zod";
import { Radio } from "../hw/soapy/radio.js";
import { type Gain, radioSettings } from "../hw/soapy/settings.js";
import { parseSettings, SettingError, setting } from "../src/config/settings.js";
import { defineSource } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { liveEvents } from "./live-events.js";

const { device, rate } = radioSettings.shape;

async function retune(radio: Radio, { gain = [], frequency }: { gain?: Gain[]; frequency?: number }): Promise<void> {
  const channels = radio.tuning.gains.length;
  if (gain.length > 1 && gain.length !== channels)
    throw new SettingError(["gain"], `Give one value, or one for each channel (${channels}), not ${gain.length}.`);
  for (const [channel, value] of gain.entries()) await radio.setGain(value, gain.length > 1 ? channel : undefined);
  if (frequency !== undefined) await radio.setFrequency(frequency);
}

export const radioSource = defineSource({
  name: "radio-source",
  description: "Receives from a SoapySDR radio, or from several as one array, at the rate that the radio really gives",
  output: ports.samples,
  settings: radioSettings.extend({
    device: setting(device.optional(), device.description ?? ""),
    rate: setting(rate.optional(), "The sample rate to ask for", "samples per second"),
    duration: setting(z.number().gt(0).optional(), "Stop after this long. Unset, run until stopped", "seconds"),
    radio: setting(
      z.custom<Radio>((radio) => radio instanceof Radio, { error: "This must come from Radio.open." }).optional(),
      "From code only: a `Radio` that is already open, in place of the settings that open one",
    ),
  }),
  live: ["gain", "frequency"],
  check({ radio, duration: _, ...settings }) {
    if (!radio) parseSettings(radioSettings, settings);
  },
  async *open({ radio: given, duration, ...settings }, context, live) {
    const radio = given ?? (await Radio.open(settings as z.input<typeof radioSettings>));
    const report = () => live.report({ gain: [...radio.tuning.gains], frequency: radio.tuning.frequency });
    report();
    live.onChange(async (_, changes) => {
      await retune(radio, changes);
      report();
    });
    const close = () => void radio.close();
    context.stopping.addEventListener("abort", close);
    try {
      if (context.stopping.aborted) return;
      context.log.info(`Receiving from ${radio}.`);
      yield* liveEvents(radio.read(context.log), { rate: radio.tuning.rate, live: true, duration }, context);
    } catch (error) {
      if (!context.stopping.aborted) throw error;
    } finally {
      context.stopping.removeEventListener("abort", close);
      await radio.close();
    }
  },
});
