import { z } from "zod";
import { readEventLog } from "../hw/event-log.js";
import { statOf } from "../hw/extent.js";
import { pathSetting } from "../src/config/settings.js";
import { defineSource } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";

export const eventLogSource = defineSource({
  name: "event-log-source",
  description: "Reads the codewords of an event log back, and adds its totals to the graph's",
  output: ports.codewords,
  settings: z.strictObject({ path: pathSetting(z.string(), "The log, or - for standard input") }),
  check: ({ path }) => void (path === "-" || statOf(path)),
  reads: ({ path }) => [path],
  async *open({ path }, context) {
    for await (const logged of readEventLog(path, (warning) => context.log.warn(warning), context.stopping)) {
      if (logged.event === "codeword") yield logged.codeword;
      else for (const [name, total] of Object.entries(logged.counters)) context.count(name, total);
    }
  },
});
