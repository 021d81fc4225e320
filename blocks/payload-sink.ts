import { z } from "zod";
import { checkOutput, FileWriter } from "../hw/file-writer.js";
import { counted } from "../src/config/table.js";
import { defineSink } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { outputSettings, usersSetting } from "./output-settings.js";

export const payloadSink = defineSink({
  name: "payload-sink",
  description: "Writes the payloads that were delivered, end to end",
  input: ports.codewords,
  settings: z.strictObject({ ...outputSettings, users: usersSetting }),
  check: ({ path, force }) => checkOutput(path, force),
  writes: ({ path }) => [path],
  open({ path, force, users }, context) {
    const writer = new FileWriter(path, force, context.stop);
    let missing = 0;
    return {
      write({ user, payload, miss }) {
        if (users && !users.includes(user)) return;
        if (payload) return writer.write(payload);
        if (miss !== "no-pilot") missing++;
      },
      async close() {
        await writer.close();
        if (missing > 0) context.log.warn(`The payloads lack ${counted(missing, "codeword")} that didn't decode.`);
      },
    };
  },
});
