import { once } from "node:events";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { z } from "zod";
import { connectNats } from "../../hw/nats/connect.js";
import { networkNotes } from "../../src/cluster/notes.js";
import { log } from "../../src/config/log.js";
import { parseSettings, setting } from "../../src/config/settings.js";
import { counted } from "../../src/config/table.js";
import { createContext } from "../../src/graph/context.js";
import { addFlags } from "./flags.js";
import { untilInterrupted } from "./run-graph.js";

const schema = z.strictObject({
  nats: setting(z.string().min(1), "The URL of the NATS server"),
  workers: setting(z.int().min(1).max(256).optional(), "Threads. Unset, one for each core"),
});

async function work(nats: string, threads: number, signal: AbortSignal): Promise<void> {
  const bus = await connectNats(nats, log);
  const [{ Piscina }, { JobWorker }] = await Promise.all([
    import("piscina"),
    import("../../src/cluster/jobs/worker.js"),
  ]);
  const filename = createRequire(import.meta.url).resolve("#job-worker");
  // A thread has its next job at hand while the main one is busy with the network.
  const pool = new Piscina({
    filename,
    name: "runTask",
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: 2,
  });
  const { count, counters } = createContext();
  const worker = new JobWorker(bus, {
    threads,
    // Unless it is copied, the whole buffer that a body arrived in is cloned.
    run(task) {
      const body = new Uint8Array(task.body);
      return pool.run({ ...task, body }, { transferList: [body.buffer] });
    },
    count,
    warn: (message) => log.warn(message),
  });
  log.info(`Working for ${bus.address} on ${counted(threads, "thread")}.`);
  if (!signal.aborted) await once(signal, "abort");
  await worker.close();
  await Promise.all([bus.close(), pool.destroy()]);
  const refused = counters.refusedJobs ? `, and refused ${counters.refusedJobs}` : "";
  log.info([`Did ${counted(counters.jobs ?? 0, "job")}${refused}.`, ...networkNotes(counters)].join(" "));
}

export function addWorker(program: Command): void {
  const command = program
    .command("worker")
    .description("Do the work of any decode, receive or ber that is given the same --nats, until Ctrl-C");
  const flags = addFlags(command, schema);

  command.action(async () => {
    const { nats, workers = availableParallelism() } = parseSettings(schema, flags());
    await untilInterrupted((signal) => work(nats, workers, signal));
  });
}
