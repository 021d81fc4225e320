import { z } from "zod";
import { defineOperator } from "../src/graph/block.js";
import { mapEach } from "../src/graph/operators.js";
import { ports } from "../src/graph/ports.js";
import { burstDecoder } from "../src/receive/burst-decoder.js";
import { burstSettings } from "../src/receive/settings.js";
import { checkReceivable } from "../src/receive/stages.js";
import { linkSetting } from "./link-setting.js";

export const decodeBursts = defineOperator({
  name: "decode-bursts",
  description: "Everything from track to crc in one block, which is faster",
  input: ports.bursts,
  output: ports.codewords,
  settings: z.strictObject({ link: linkSetting, ...burstSettings }),
  check: ({ link, detector }) => checkReceivable(link, detector),
  create: (settings) => mapEach(burstDecoder(settings.link, settings)),
});
