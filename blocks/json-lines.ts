import { z } from "zod";
import { checkOutput, FileWriter } from "../hw/file-writer.js";
import { defineSink } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import type { Codeword } from "../src/receive/codeword.js";
import { outputSettings } from "./output-settings.js";

const tenths = (value: number | undefined) => value && Math.round(10 * value) / 10;

function lineOf({
  user,
  sample,
  codeword,
  ok,
  payload,
  miss,
  detector,
  sinr,
  carrierOffset,
  iterations,
}: Codeword): string {
  const hex = payload && Buffer.from(payload).toString("hex");
  const measured = { sinr: tenths(sinr), carrierOffset: tenths(carrierOffset) };
  return `${JSON.stringify({ user, sample, codeword, ok, payload: hex, miss, detector, ...measured, iterations })}\n`;
}

export const jsonLines = defineSink({
  name: "json-lines",
  description: "Writes one line of JSON for each codeword",
  input: ports.codewords,
  settings: z.strictObject(outputSettings),
  check: ({ path, force }) => checkOutput(path, force),
  open({ path, force }, context) {
    const writer = new FileWriter(path, force, context.stop);
    return { write: (codeword) => writer.write(lineOf(codeword)), close: () => writer.close() };
  },
});
