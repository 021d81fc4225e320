// The thread that owns one radio. It calls its session's methods as the main thread asks.
import { parentPort, workerData } from "node:worker_threads";
import { KedgeError, messageOf } from "../../src/config/errors.js";
import { Session } from "./session.js";
import type { Reply, Request, ThreadData } from "./thread.js";

const { direction, settings, zero } = workerData as ThreadData;
const post = (reply: Reply) => parentPort?.postMessage(reply);
const session = new Session(direction, settings, post, () => Number(process.hrtime.bigint()) / 1e6 - zero);

parentPort?.on("message", async ({ id, method, parameters }: Request) => {
  try {
    post({ id, result: await Reflect.apply(session[method], session, parameters) });
  } catch (error) {
    post({ id, error: messageOf(error), expected: error instanceof KedgeError });
  }
  if (method === "close") parentPort?.close();
});
