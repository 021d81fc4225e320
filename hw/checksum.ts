import { createHash } from "node:crypto";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { fileError } from "../src/config/errors.js";
import { type Extent, readSmallExtent } from "./extent.js";
import type { Recording } from "./recording.js";

/** Hashing this many bytes takes about as long as starting a thread. */
const WORTH_A_THREAD = 8 * 2 ** 20;

/** SHA-512 is no faster than the receiver, so on the receiver's thread it would halve its speed. */
const HASHER = `
Promise.all(["node:crypto", "node:fs", "node:worker_threads"].map((name) => import(name))).then(([crypto, fs, thread]) => {
  const buffer = Buffer.alloc(2 ** 18);
  const hashOf = ({ path, offset, size }) => {
    const [hash, file] = [crypto.createHash("sha512"), fs.openSync(path, "r")];
    for (let done = 0, count = 1; done < size && count > 0; done += count) {
      count = fs.readSync(file, buffer, 0, Math.min(buffer.length, size - done), offset + done);
      hash.update(buffer.subarray(0, count));
    }
    fs.closeSync(file);
    return hash.digest("hex");
  };
  thread.parentPort.postMessage(thread.workerData.map(hashOf));
});`;

export const sha512Of = (file: Extent) => createHash("sha512").update(readSmallExtent(file)).digest("hex");

async function hashAll(files: readonly Extent[], signal: AbortSignal | undefined): Promise<string[]> {
  if (files.reduce((sum, { size }) => sum + size, 0) < WORTH_A_THREAD) return files.map(sha512Of);
  const worker = new Worker(HASHER, { eval: true, workerData: files });
  try {
    return (await once(worker, "message", signal && { signal }))[0];
  } finally {
    await worker.terminate();
  }
}

/** A warning for each dataset that isn't what its metadata says. It never rejects, and when stopped it finds nothing. */
export async function verifyChecksums({ datasets }: Recording, signal?: AbortSignal): Promise<string[]> {
  const checked = datasets.filter(({ sha512 }) => sha512 !== undefined);
  const files = checked.map(({ file }) => file);
  try {
    const hashes = await hashAll(files, signal);
    return checked
      .filter(({ sha512 }, index) => sha512 !== hashes[index])
      .map(({ file }) => `${file.name} doesn't match its core:sha512 checksum: it is damaged, cut off or edited.`);
  } catch (error) {
    return signal?.aborted ? [] : [fileError("verify", "the checksum", error).message];
  }
}
