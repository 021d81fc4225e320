// Where the files come from that a link or a scenario names.
import { dirname, resolve } from "node:path";
import { KedgeError } from "./errors.js";
import { readSmallFile } from "./files.js";

export type ReadFile = (name: string) => Uint8Array;

/** A name is relative to the file that holds it, and may have been typed on Windows. */
export const pathBeside = (path: string, name: string): string => resolve(dirname(path), name.replaceAll("\\", "/"));

/** From the disk. */
export function filesBeside(path: string): ReadFile {
  return (name) => readSmallFile(pathBeside(path, name));
}

/** From those that came with a job, and never from the disk. */
export function filesAmong(files: Iterable<readonly [name: string, bytes: Uint8Array]>): ReadFile {
  const byName = new Map(files);
  return (name) => {
    const bytes = byName.get(name);
    if (!bytes) throw new KedgeError(`${name} did not come with the job.`);
    return bytes;
  };
}
