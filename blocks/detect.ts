import { map } from "rxjs";
import { z } from "zod";
import { setting } from "../src/config/settings.js";
import { mimoSettings } from "../src/detect/mimo/settings.js";
import { detectorSettings } from "../src/detect/settings.js";
import { defineOperator } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { linkSetting } from "../src/link/setting.js";
import { decoderSettings, detectorNames } from "../src/receive/settings.js";
import { checkReceivable, detectUser } from "../src/receive/stages.js";

export const detect = defineOperator({
  name: "detect",
  description: "Estimates each user's symbols",
  input: ports.tiles,
  output: ports.symbols,
  settings: z.strictObject({
    link: linkSetting,
    detector: setting(z.enum(detectorNames).default("joint-qp"), "The detector"),
    ...detectorSettings,
    ...mimoSettings,
    ...decoderSettings,
  }),
  check: ({ link, detector }) => checkReceivable(link, detector),
  create: (settings) => map((user) => detectUser(user, settings.detector, settings)),
});
