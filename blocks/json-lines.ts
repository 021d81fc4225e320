import { z } from "zod";
import type { ByteBuilder } from "../hw/byte-builder.js";
import { checkOutput, FileWriter } from "../hw/file-writer.js";
import { defineSink } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import type { Codeword } from "../src/receive/codeword.js";
import { outputSettings } from "./output-settings.js";

const TENTHS = 10;
const MILLIONTHS = 1e6;
const PLAIN_TEXT = /^[ !#-[\]-~]*$/;

function addText(line: ByteBuilder, text: string): void {
  if (PLAIN_TEXT.test(text)) line.ascii('"').ascii(text).ascii('"');
  else line.append(Buffer.from(JSON.stringify(text)));
}

function addLine(line: ByteBuilder, word: Codeword): void {
  const { payload, miss, detector, sinr, carrierOffset, iterations, latency } = word;
  addText(line.ascii('{"user":'), word.user);
  line.ascii(',"sample":').number(word.sample);
  line.ascii(',"codeword":').number(word.codeword);
  line.ascii(word.ok ? ',"ok":true' : ',"ok":false');
  if (payload) line.ascii(',"payload":"').hex(payload).ascii('"');
  if (miss) addText(line.ascii(',"miss":'), miss);
  if (detector) addText(line.ascii(',"detector":'), detector);
  if (sinr !== undefined) line.ascii(',"sinr":').number(sinr, TENTHS);
  if (carrierOffset !== undefined) line.ascii(',"carrierOffset":').number(carrierOffset, TENTHS);
  if (iterations !== undefined) line.ascii(',"iterations":').number(iterations);
  if (latency !== undefined) line.ascii(',"latency":').number(latency, MILLIONTHS);
  line.ascii("}\n");
}

export const jsonLines = defineSink({
  name: "json-lines",
  description: "Writes one line of JSON for each codeword",
  input: ports.codewords,
  settings: z.strictObject(outputSettings),
  check: ({ path, force }) => checkOutput(path, force),
  writes: ({ path }) => [path],
  open({ path, force }, context) {
    const writer = new FileWriter(path, force, context.stop);
    return { write: (codeword) => writer.compose((line) => addLine(line, codeword)), close: () => writer.close() };
  },
});
