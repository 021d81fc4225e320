import { z } from "zod";
import { Emulator } from "../src/channel/emulator.js";
import { channelSettings } from "../src/channel/settings.js";
import { defineOperator } from "../src/graph/block.js";
import { runStage } from "../src/graph/operators.js";
import { ports } from "../src/graph/ports.js";
import { countGap } from "./losses.js";

export const emulator = defineOperator({
  name: "emulator",
  description: "A seeded multi-user channel and an imperfect radio: transmitters in, antennas out",
  input: ports.samples,
  output: ports.samples,
  settings: z.strictObject(channelSettings),
  live: ["snr", "users", "dcOffset", "iqGain", "iqPhase", "bits", "fullScale"],
  create(settings, context, live) {
    const stage = new Emulator(settings, (gap) => countGap(context, gap));
    live.onChange((changed) => stage.change(changed));
    return runStage(stage, (gap) => [stage.pass(gap)]);
  },
});
