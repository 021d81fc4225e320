import { existsSync } from "node:fs";
import { z } from "zod";
import { TextWriter } from "../hw/text-writer.js";
import { KedgeError } from "../src/config/errors.js";
import { pathSetting, setting } from "../src/config/settings.js";
import { defineSink } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import type { Codeword } from "../src/receive/codeword.js";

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
  settings: z.strictObject({
    path: pathSetting(z.string().default("-"), "The file, or - for standard output"),
    force: setting(z.boolean().default(false), "Replace a file that is already there"),
  }),
  check({ path, force }) {
    if (path === "-" || force || !existsSync(path)) return;
    throw new KedgeError(`${path} already exists. Choose another name, or set force to replace it.`);
  },
  open({ path, force }, context) {
    const writer = new TextWriter(path, force, context.stop);
    return { write: (codeword) => writer.write(lineOf(codeword)), close: () => writer.close() };
  },
});
