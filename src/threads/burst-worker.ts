// The entry point of a thread that decodes whole bursts.

import { parentPort, workerData } from "node:worker_threads";
import { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import { Link } from "../link/link.js";
import { burstDecoder } from "../receive/burst-decoder.js";
import type { Codeword } from "../receive/codeword.js";
import { type Change, type Reply, type Request, replies, type WorkerSetup } from "./protocol.js";

const setup = workerData as WorkerSetup;
const link = new Link(setup.link, (name) => setup.files.get(name) ?? new Uint8Array());
let decode = burstDecoder(link, setup.settings);

/** A Buffer arrives as a view of the reply, where any other array is copied into memory of its own. */
function cheapToUnpack(codeword: Codeword): Codeword {
  return codeword.payload ? { ...codeword, payload: Buffer.from(codeword.payload) } : codeword;
}

parentPort?.on("message", (message: Request | Change) => {
  if ("settings" in message) {
    decode = burstDecoder(link, message.settings);
    return;
  }
  const { memory, jobs } = message;
  const start = performance.now();
  const codewords = jobs.map(({ rows, columns, offset, hurried, burst }) =>
    decode({ ...burst, samples: new ComplexMatrix(new Matrix(rows, columns, columns, memory, offset)) }, hurried).map(
      cheapToUnpack,
    ),
  );
  const reply: Reply = { codewords, busyMs: performance.now() - start };
  // The packer's buffer is a view of a larger one that it keeps using.
  parentPort?.postMessage(new Uint8Array(replies.pack(reply)));
});
parentPort?.postMessage("ready");
