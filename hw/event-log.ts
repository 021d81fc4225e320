// The event log: MessagePack maps, one after another. docs/recordings.md describes it.
import { createRequire } from "node:module";
import { z } from "zod";
import { KedgeError, messageOf } from "../src/config/errors.js";
import { parseSettings } from "../src/config/settings.js";
import type { Counters } from "../src/graph/context.js";
import type { Codeword } from "../src/receive/codeword.js";
import { readPieces } from "./byte-reader.js";
import { nameOfInput } from "./raw.js";

const FORMAT = "kedge-events";
const VERSION = 1;
/** Many times the largest event. What goes on for longer than this without ending is damage. */
const LONGEST_EVENT = 2 ** 20;
const PIECE = 16_384;
/** Plain maps, which any MessagePack library can read. */
const PLAIN = { useRecords: false, mapsAsObjects: true, structuredClone: false, int64AsType: "number" } as const;

export type LoggedEvent = { event: "codeword"; codeword: Codeword } | { event: "end"; counters: Counters };

const anyNumber = z.custom<number>((value) => typeof value === "number");
const bytes = z.instanceof(Uint8Array).transform((view) => Uint8Array.from(view));
const headerSchema = z.object({ format: z.literal(FORMAT), version: z.int() });
const eventSchema = z.looseObject({ event: z.string() });
const endSchema = z.object({ counters: z.record(z.string(), z.number()) });
const codewordSchema = z.object({
  user: z.string(),
  sample: z.number(),
  codeword: z.int().min(0),
  ok: z.boolean(),
  payload: bytes.optional(),
  guess: bytes.optional(),
  miss: z.string().optional(),
  detector: z.string().optional(),
  sinr: anyNumber.optional(),
  carrierOffset: anyNumber.optional(),
  iterations: z.number().optional(),
  latency: z.number().optional(),
  constellation: z
    .array(anyNumber)
    .transform((points) => Float32Array.from(points))
    .optional(),
});

/** Only the fields that the format names are stored, whatever else a codeword carries. */
function fieldsOf(codeword: Codeword): object {
  const names = Object.keys(codewordSchema.shape) as (keyof Codeword)[];
  const fields = Object.fromEntries(names.map((name) => [name, codeword[name]]));
  return { event: "codeword", ...fields, constellation: codeword.constellation && Array.from(codeword.constellation) };
}

const msgpackr = () => createRequire(import.meta.url)("msgpackr") as typeof import("msgpackr");

/** The bytes that start a log, and a function that gives those of each event. */
export function eventEncoder(): { header: Uint8Array; encode(event: LoggedEvent): Uint8Array } {
  const packer = new (msgpackr().Packr)({ ...PLAIN, variableMapSize: true });
  const pack = (fields: object) =>
    packer.pack(Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)));
  return {
    header: pack({ format: FORMAT, version: VERSION }),
    encode: (logged) => pack(logged.event === "end" ? logged : fieldsOf(logged.codeword)),
  };
}

/** Each whole value, up to the first that is not. */
async function* valuesIn(path: string, stop: AbortSignal | undefined): AsyncGenerator<unknown> {
  const unpacker = new (msgpackr().Unpackr)(PLAIN);
  let held = Buffer.alloc(0);
  for await (const piece of readPieces(path, PIECE, stop)) {
    held = Buffer.concat([held, piece]);
    const values: unknown[] = [];
    let used = 0;
    try {
      unpacker.unpackMultiple(held, (value: unknown, _start?: number, end = 0) => {
        if (end > held.length) return false;
        values.push(value);
        used = end;
      });
    } catch {
      // The last value is not all there yet, or never will be.
    }
    yield* values;
    held = held.subarray(used);
    if (held.length > LONGEST_EVENT) break;
  }
}

function checkHeader(name: string, value: unknown): void {
  const { data } = headerSchema.safeParse(value);
  if (!data) throw new KedgeError(`${name} is not a Kedge event log.`);
  if (data.version !== VERSION)
    throw new KedgeError(
      `${name} is an event log of version ${data.version}, and this Kedge reads version ${VERSION}.`,
    );
}

function interpret(value: unknown): LoggedEvent | undefined {
  const { event, ...fields } = parseSettings(eventSchema, value);
  if (event === "codeword") return { event, codeword: parseSettings(codewordSchema, fields) as Codeword };
  return event === "end" ? { event, counters: parseSettings(endSchema, fields).counters } : undefined;
}

/** Reads a log, or standard input for `-`. Events of other kinds are skipped, as later releases may add some. */
export async function* readEventLog(
  path: string,
  warn: (warning: string) => void,
  stop?: AbortSignal,
): AsyncGenerator<LoggedEvent> {
  const name = nameOfInput(path);
  let count = 0;
  let ended = false;
  for await (const value of valuesIn(path, stop)) {
    if (count++ === 0) {
      checkHeader(name, value);
      continue;
    }
    let logged: LoggedEvent | undefined;
    try {
      logged = interpret(value);
    } catch (error) {
      throw new KedgeError(`${name} is damaged at event ${count - 1}. ${messageOf(error)}`);
    }
    ended = logged ? logged.event === "end" : ended;
    if (logged) yield logged;
  }
  if (stop?.aborted) return;
  if (count === 0) checkHeader(name, undefined);
  if (!ended) warn(`${name} is cut off or damaged after event ${count - 1}, so the run's totals are missing.`);
}
