import { z } from "zod";
import { eventEncoder } from "../hw/event-log.js";
import { checkOutput, FileWriter } from "../hw/file-writer.js";
import { defineSink } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { outputSettings } from "./output-settings.js";

export const eventLogSink = defineSink({
  name: "event-log-sink",
  description: "Logs every codeword, and the run's totals, as MessagePack",
  input: ports.codewords,
  settings: z.strictObject(outputSettings),
  check: ({ path, force }) => checkOutput(path, force),
  writes: ({ path }) => [path],
  open({ path, force }, context) {
    const { header, encode } = eventEncoder();
    const writer = new FileWriter(path, force, context.stop);
    writer.write(header);
    return {
      write: (codeword) => writer.write(encode({ event: "codeword", codeword })),
      async close() {
        await writer.write(encode({ event: "end", counters: context.counters }));
        await writer.close();
      },
    };
  },
});
