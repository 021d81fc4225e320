import { z } from "zod";
import { defineOperator } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { linkSetting } from "../src/link/setting.js";
import { burstFinder } from "../src/receive/burst-finder.js";
import { conditionSettings, syncSettings } from "../src/receive/settings.js";
import { runBurstStage } from "./burst-stage.js";
import { gaugeMisses } from "./near-misses.js";
import { reportFaults } from "./sample-faults.js";

export const findBursts = defineOperator({
  name: "find-bursts",
  description: "condition, matched-filter and frame-sync in one block, which is faster",
  input: ports.samples,
  output: ports.bursts,
  borrows: true,
  settings: z.strictObject({ link: linkSetting, ...conditionSettings, ...syncSettings }),
  create(settings, context) {
    const stage = burstFinder(
      settings.link,
      { ...settings, missListener: gaugeMisses(context) },
      reportFaults(context),
      context.lending,
    );
    return runBurstStage(stage, settings.link, settings.link.waveform.samplesPerSymbol, context);
  },
});
