// SigMF's JSON as real tools write it: whatever has one clear meaning is taken, and what Kedge doesn't use is ignored.
import { z } from "zod";
import { MOST_ANTENNAS } from "../../src/channel/settings.js";
import { KedgeError, messageOf } from "../../src/config/errors.js";
import { decodeText, UNREADABLE } from "../../src/config/files.js";
import { parseQuantity } from "../../src/config/quantity.js";
import { parseSettings } from "../../src/config/settings.js";
import { datatypeOf } from "../datatypes.js";
import { type Extent, readSmallExtent } from "../extent.js";

const isBlank = (value: unknown) => value === null || value === "";

/** A number, perhaps in quotes, or nothing. */
const numeric = (schema: z.ZodNumber) =>
  z.preprocess((value) => (isBlank(value) ? undefined : parseQuantity(value)), schema.optional());
const count = numeric(z.int().min(0));
const note = z.string().optional().catch(undefined);

const capture = z.object({
  "core:sample_start": count,
  "core:global_index": numeric(z.number().min(0)),
  "core:header_bytes": count,
  "core:frequency": numeric(z.number()).catch(undefined),
  "core:datetime": note,
});

const metadataSchema = z.object({
  global: z.object({
    "core:datatype": z.string(),
    "core:sample_rate": numeric(z.number().min(0)),
    "core:num_channels": numeric(z.int().min(1).max(MOST_ANTENNAS)),
    "core:offset": count,
    "core:trailing_bytes": count,
    "core:dataset": z.string().nullish(),
    "core:metadata_only": z.boolean().optional().catch(undefined),
    "core:sha512": note,
  }),
  captures: z.preprocess((captures) => [captures ?? []].flat(), z.array(capture)),
});

/** Version 1.0 lists streams as [name, hash], and later ones as { name, hash }. */
function asStream(value: unknown): unknown {
  if (Array.isArray(value)) return { name: value[0], hash: value[1] };
  return typeof value === "string" ? { name: value } : value;
}

const stream = z.preprocess(asStream, z.object({ name: z.string().min(1), hash: note }));
const collectionSchema = z.object({
  collection: z.object({ "core:streams": z.array(stream).min(1).max(MOST_ANTENNAS) }),
});

export type Capture = z.output<typeof capture>;
export type Metadata = ReturnType<typeof readMetadata>;

/** Python writes NaN and Infinity, and the examples in SigMF's own specification have trailing commas. */
function parseLooseJson(text: string): Record<string, unknown> {
  try {
    return JSON.parse(text);
  } catch {
    const mend = (token: string) => (token.startsWith('"') ? token : token === "," ? " " : "null");
    // In Shift JIS the second byte of a character may be a backslash.
    const unescaped = text.replaceAll(`${UNREADABLE}\\`, UNREADABLE);
    return JSON.parse(unescaped.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity|,(?=\s*[\]}])/g, mend));
  }
}

function readJson<Result>(file: Extent, interpret: (json: Record<string, unknown>, text: string) => Result): Result {
  const text = decodeText(readSmallExtent(file));
  try {
    return interpret(parseLooseJson(text), text);
  } catch (error) {
    const problem =
      error instanceof SyntaxError
        ? `This is not valid JSON. ${error.message.replace(/\s+/g, " ")}.`
        : messageOf(error);
    throw new KedgeError(`${file.name}: ${problem}`);
  }
}

/** A later major version may give the same fields another meaning. */
function checkVersion(section: unknown): void {
  const version = (section as Record<string, unknown> | undefined)?.["core:version"];
  if (Number.parseInt(String(version).replace(/^v/i, ""), 10) > 1)
    throw new KedgeError(`This is SigMF ${version}, and this Kedge reads up to version 1.x. It needs a later release.`);
}

export function readMetadata(file: Extent) {
  return readJson(file, (json, text) => {
    checkVersion(json?.global);
    const { global, captures } = parseSettings(metadataSchema, json);
    const garbled = text.includes(UNREADABLE);
    return { file, json, garbled, global, captures, datatype: datatypeOf(global["core:datatype"]) };
  });
}

export function readCollection(file: Extent): z.output<typeof stream>[] {
  return readJson(file, (json) => {
    checkVersion(json?.collection);
    return parseSettings(collectionSchema, json).collection["core:streams"];
  });
}
