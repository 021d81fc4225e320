import { z } from "zod";
import type { SampleEvent } from "../src/dsp/stream.js";
import { defineOperator } from "../src/graph/block.js";
import { runStage } from "../src/graph/operators.js";
import { ports } from "../src/graph/ports.js";
import { Conditioner } from "../src/receive/conditioner.js";
import { conditionSettings } from "../src/receive/settings.js";
import { reportFaults } from "./sample-faults.js";

export const condition = defineOperator({
  name: "condition",
  description: "Zeroes spikes and samples that aren't finite, reports faults, and takes out DC offset and IQ imbalance",
  input: ports.samples,
  output: ports.samples,
  settings: z.strictObject(conditionSettings),
  create(settings, context) {
    const stage = new Conditioner(settings, reportFaults(context));
    return runStage<SampleEvent>(stage, (gap) => [gap]);
  },
});
