import { z } from "zod";
import { defineOperator } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { linkSetting } from "../src/link/setting.js";
import { FrameSync } from "../src/receive/frame-sync.js";
import { oversamplingOf } from "../src/receive/geometry.js";
import { syncSettings } from "../src/receive/settings.js";
import { runBurstStage } from "./burst-stage.js";

export const frameSync = defineOperator({
  name: "frame-sync",
  description: "Finds the listed pilots over all antennas, and cuts out their bursts",
  input: ports.filtered,
  output: ports.bursts,
  settings: z.strictObject({ link: linkSetting, ...syncSettings }),
  create: ({ link, ...settings }, context) =>
    runBurstStage(new FrameSync(link, settings), link, oversamplingOf(link), context),
});
