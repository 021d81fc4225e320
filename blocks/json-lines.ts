import { z } from "zod";
import { checkOutput, FileWriter } from "../hw/file-writer.js";
import { defineSink } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import type { Codeword } from "../src/receive/codeword.js";
import { outputSettings } from "./output-settings.js";

const tenths = (value: number) => (Number.isFinite(value) ? Math.round(10 * value) / 10 : null);

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

/** Put together by hand: there may be 50,000 lines a second, and stringifying objects showed in the profile. */
function lineOf(word: Codeword): string {
  const { payload, miss, detector, sinr, carrierOffset, iterations, latency } = word;
  let line = `{"user":${JSON.stringify(word.user)},"sample":${word.sample},"codeword":${word.codeword},"ok":${word.ok}`;
  if (payload) line += `,"payload":"${payload.reduce((hex, byte) => hex + HEX[byte], "")}"`;
  if (miss) line += `,"miss":${JSON.stringify(miss)}`;
  if (detector) line += `,"detector":${JSON.stringify(detector)}`;
  if (sinr !== undefined) line += `,"sinr":${tenths(sinr)}`;
  if (carrierOffset !== undefined) line += `,"carrierOffset":${tenths(carrierOffset)}`;
  if (iterations !== undefined) line += `,"iterations":${iterations}`;
  if (latency !== undefined) line += `,"latency":${Math.round(1e6 * latency) / 1e6}`;
  return `${line}}\n`;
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
