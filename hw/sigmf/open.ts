import { statSync } from "node:fs";
import { z } from "zod";
import { MOST_ANTENNAS } from "../../src/channel/settings.js";
import { fileError, KedgeError, messageOf } from "../../src/config/errors.js";
import { readText } from "../../src/config/files.js";
import { quantity } from "../../src/config/quantity.js";
import { parseSettings } from "../../src/config/settings.js";
import type { Gap } from "../../src/dsp/stream.js";
import { bytesPerSample, packingOf } from "../datatypes.js";
import type { Recording } from "../recording.js";
import { sigmfPaths } from "./paths.js";

const index = z.number().min(0);

const metadataSchema = z.looseObject({
  global: z.looseObject({
    "core:datatype": z.string(),
    "core:sample_rate": quantity(z.number().gt(0)).optional(),
    "core:num_channels": z.int().min(1).max(MOST_ANTENNAS).default(1),
  }),
  captures: z
    .array(z.looseObject({ "core:sample_start": index.default(0), "core:global_index": index.optional() }))
    .default([]),
});

/** Samples were lost wherever the radio's own count jumps ahead of the file's. */
function gapsOf(captures: z.output<typeof metadataSchema>["captures"]): Gap[] {
  const sorted = captures.toSorted((a, b) => a["core:sample_start"] - b["core:sample_start"]);
  const gaps: Gap[] = [];
  let ahead: number | undefined;
  for (const { "core:sample_start": start, "core:global_index": global } of sorted) {
    const now = global === undefined ? (ahead ?? 0) : global - start;
    if (ahead !== undefined && now !== ahead) gaps.push({ kind: "gap", start, lost: Math.max(0, now - ahead) });
    ahead = now;
  }
  return gaps;
}

function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch (error) {
    throw fileError("read", path, error);
  }
}

function parseMetadata(path: string) {
  const text = readText(path);
  try {
    const { global, captures } = parseSettings(metadataSchema, JSON.parse(text));
    return { global, captures, packing: packingOf(global["core:datatype"]) };
  } catch (error) {
    throw new KedgeError(
      `${path}: ${error instanceof SyntaxError ? "This is not valid JSON. " : ""}${messageOf(error)}`,
    );
  }
}

/** Reads a recording's metadata. `rate` overrides the sample rate that it gives. */
export function openSigmf(path: string, rate?: number): Recording {
  const { meta, data } = sigmfPaths(path);
  const { global, captures, packing } = parseMetadata(meta);
  const sampleRate = rate ?? global["core:sample_rate"];
  if (sampleRate === undefined) throw new KedgeError(`${meta} gives no core:sample_rate. Give the rate with --rate.`);
  const channels = global["core:num_channels"];
  const size = sizeOf(data);
  const step = channels * bytesPerSample(packing);
  const warnings =
    size % step === 0 ? [] : [`${data} ends in the middle of a sample; ${size % step} bytes are left out.`];
  const datasets = [{ path: data, packing, channels }];
  return { datasets, channels, sampleRate, samples: Math.floor(size / step), gaps: gapsOf(captures), warnings };
}
