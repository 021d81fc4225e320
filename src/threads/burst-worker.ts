// The entry point of a thread that decodes whole bursts.

import { parentPort, workerData } from "node:worker_threads";
import { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import { Link } from "../link/link.js";
import { burstDecoder } from "../receive/burst-decoder.js";
import { packCodewords } from "./packed-codewords.js";
import type { Change, Reply, Request, WorkerSetup } from "./protocol.js";

const setup = workerData as WorkerSetup;
const link = new Link(setup.link, (name) => setup.files.get(name) ?? new Uint8Array());
let decode = burstDecoder(link, setup.settings);

parentPort?.on("message", (message: Request | Change) => {
  if ("settings" in message) {
    decode = burstDecoder(link, message.settings);
    return;
  }
  const { memory, jobs } = message;
  const start = performance.now();
  const codewords = jobs.map(({ rows, columns, offset, hurried, burst }) =>
    decode({ ...burst, samples: new ComplexMatrix(new Matrix(rows, columns, columns, memory, offset)) }, hurried),
  );
  parentPort?.postMessage({ codewords: packCodewords(codewords), busyMs: performance.now() - start } satisfies Reply);
});
parentPort?.postMessage("ready");
