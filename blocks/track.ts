import { map } from "rxjs";
import { z } from "zod";
import { defineOperator } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { linkSetting } from "../src/link/setting.js";
import { trackSettings } from "../src/receive/settings.js";
import { checkReceivable } from "../src/receive/stages.js";
import { trackUsers } from "../src/receive/user-tracking.js";

export const track = defineOperator({
  name: "track",
  description: "Follows each listed pilot's timing, carrier and phase through a burst",
  input: ports.bursts,
  output: ports.tracked,
  settings: z.strictObject({ link: linkSetting, ...trackSettings }),
  check: ({ link }) => checkReceivable(link),
  create: ({ link, phaseWander }) => map((burst) => trackUsers(link, burst, phaseWander)),
});
