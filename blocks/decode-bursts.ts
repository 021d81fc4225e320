import { availableParallelism } from "node:os";
import { Observable } from "rxjs";
import { z } from "zod";
import { defineOperator } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { linkSetting } from "../src/link/setting.js";
import { burstSettings } from "../src/receive/settings.js";
import { checkReceivable } from "../src/receive/stages.js";
import { BurstPool } from "../src/threads/burst-pool.js";
import { threadSettings } from "../src/threads/settings.js";
import { BurstRun } from "./burst-run.js";
import { checkRemote, remotePool, remoteSettings } from "./remote-pool.js";

const schema = z.strictObject({ link: linkSetting, ...burstSettings, ...threadSettings, ...remoteSettings });

export const decodeBursts = defineOperator({
  name: "decode-bursts",
  description:
    "Everything from track to crc in one block, with the detectors that try more than once, on several threads",
  input: ports.bursts,
  output: ports.codewords,
  borrows: true,
  settings: schema,
  live: Object.keys(burstSettings),
  check(settings) {
    checkReceivable(settings.link, settings.detector);
    checkRemote(settings);
  },
  create: (settings, context, live) => (input) =>
    new Observable((output) => {
      const { link, workers = availableParallelism(), maxLatency, nats } = settings;
      const fail = (error: unknown) => output.error(error);
      const own = z.object(burstSettings).parse;
      const pool =
        nats === undefined
          ? new BurstPool(link, own(settings), workers, fail)
          : remotePool(nats, link, own(settings), maxLatency, context, fail);
      live.onChange((changed) => pool.change(own(changed)));
      return input.subscribe(new BurstRun(link, maxLatency, pool, context, output));
    }),
});
