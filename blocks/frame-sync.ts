import { pipe, tap } from "rxjs";
import { z } from "zod";
import { defineOperator } from "../src/graph/block.js";
import { runStage } from "../src/graph/operators.js";
import { ports } from "../src/graph/ports.js";
import { FrameSync } from "../src/receive/frame-sync.js";
import { syncSettings } from "../src/receive/settings.js";
import { linkSetting } from "./link-setting.js";
import { countBurst } from "./losses.js";

export const frameSync = defineOperator({
  name: "frame-sync",
  description: "Finds the listed pilots over all antennas, and cuts out their bursts",
  input: ports.filtered,
  output: ports.bursts,
  settings: z.strictObject({ link: linkSetting, ...syncSettings }),
  create: ({ link, falseAlarmRate }, context) =>
    pipe(
      runStage(new FrameSync(link, falseAlarmRate), () => []),
      tap((burst) => countBurst(context, burst)),
    ),
});
