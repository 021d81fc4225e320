// The entry point of a thread that decodes whole bursts.
import { parentPort, workerData } from "node:worker_threads";
import { Link } from "../link/link.js";
import { burstDecoder } from "../receive/burst-decoder.js";
import { fromRequest, type Reply, type Request, replies, type WorkerSetup } from "./protocol.js";

const { link, files, settings } = workerData as WorkerSetup;
const decode = burstDecoder(new Link(link, (name) => files.get(name) ?? new Uint8Array()), settings);

parentPort?.on("message", (request: Request) => {
  const start = performance.now();
  const { bursts, hurried } = fromRequest(request);
  const reply: Reply = { codewords: bursts.map((burst) => decode(burst, hurried)), busyMs: performance.now() - start };
  // The packer's buffer is a view of a larger one that it keeps using.
  parentPort?.postMessage(new Uint8Array(replies.pack(reply)));
});
parentPort?.postMessage("ready");
