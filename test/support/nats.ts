import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { vi } from "vitest";
import { connectNats } from "../../hw/nats/connect.js";
import { REPORT_MS } from "../../src/cluster/jobs/messages.js";
import { startKedge } from "./cli.js";
import { tempFolder } from "./files.js";
import { needs } from "./system.js";

/** Debian puts it in /usr/sbin. */
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
const hasNats = !spawnSync("nats-server", ["-v"], { env }).error;

export const until = (isMet) => vi.waitUntil(isMet, { timeout: 30_000, interval: 5 });

/** Stops the timers on which workers and stations report. Returns a function that lets some of their periods pass. */
export function useReportClock(context) {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  context.onTestFinished(() => void vi.useRealTimers());
  return async (periods) => {
    for (let period = 0; period < periods; period++) {
      vi.advanceTimersByTime(REPORT_MS);
      await setTimeout(2);
    }
  };
}

/** A NATS server of the test's own, on a free loopback port. */
export async function startServer(context, config = "") {
  needs(context, hasNats, "nats-server");
  const path = tempFolder({ "nats.conf": config });
  let [child, port] = [undefined, "-1"];
  async function start() {
    let said = "";
    child = spawn("nats-server", ["-c", path("nats.conf"), "-a", "127.0.0.1", "-p", port], { env });
    child.stderr.on("data", (text) => {
      said += text;
    });
    await until(() => said.includes("Server is ready") || child.exitCode !== null);
    if (child.exitCode !== null) throw new Error(said);
    port = /client connections on 127.0.0.1:(\d+)/.exec(said)[1];
  }
  async function stop() {
    if (child.kill("SIGKILL")) await once(child, "exit");
  }
  await start();
  context.onTestFinished(stop);
  const url = `nats://127.0.0.1:${port}`;
  async function connect(own = url) {
    const bus = await connectNats(own, { info() {}, warn() {} });
    context.onTestFinished(() => bus.close());
    return bus;
  }
  return { url, port, start, stop, connect };
}

/** A command that is killed after the test, if it still runs. */
export function startOwned(context, args, options) {
  const started = startKedge(args, options);
  started.child.stdin.on("error", () => {});
  context.onTestFinished(() => void started.child.kill("SIGKILL"));
  return started;
}
