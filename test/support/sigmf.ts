import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import { referenceData } from "./files.js";

/** The text of a metadata file, with a datatype and a rate unless `global` says otherwise. */
export function metadata(global = {}, captures = [], annotations = []) {
  return JSON.stringify({
    global: { "core:datatype": "ci8", "core:sample_rate": 1e6, ...global },
    captures,
    annotations,
  });
}

/** `ci8` samples whose I is each of these numbers, and whose Q is its negative. */
export const ci8 = (numbers) => Buffer.from(numbers.flatMap((number) => [number, -number]));

/** Those numbers again, for each antenna, with each gap as a string such as "-3" in its place. */
export function numbersOf(events) {
  const rows = events.find(({ samples }) => samples)?.samples.rows ?? 0;
  return Array.from({ length: rows }, (_, row) =>
    events.flatMap(({ samples, lost }) => (samples ? Array.from(samples.real(row), (i) => 128 * i) : `-${lost}`)),
  );
}

/** What the official schema finds wrong with a metadata file. */
export function schemaErrors(context, path) {
  const schema = JSON.parse(readFileSync(referenceData(context, "public/sigmf/sigmf-schema.json"), "utf8"));
  const ajv = new Ajv2020({ strict: false, unicodeRegExp: false, validateFormats: false, allErrors: true });
  ajv.validate(schema, JSON.parse(readFileSync(path, "utf8")));
  return ajv.errors ?? [];
}
