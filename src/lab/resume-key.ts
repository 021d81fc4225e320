import { createHash } from "node:crypto";

function withSortedFields(_name: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/**
 * What stored counts are found by, so it must never change. It takes the settings as they are written, with no defaults
 * filled in: a release that adds a setting then still finds what an earlier one counted.
 */
export function resumeKey(setup: object, receiver: object, files: ReadonlyMap<string, Uint8Array>): string {
  const hash = createHash("sha256").update(JSON.stringify([setup, receiver], withSortedFields));
  for (const name of [...files.keys()].sort()) hash.update(files.get(name) as Uint8Array);
  return hash.digest("hex").slice(0, 32);
}
