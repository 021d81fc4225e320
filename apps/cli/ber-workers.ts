import { connectNats } from "../../hw/nats/connect.js";
import { startRemoteRunner } from "../../src/cluster/jobs/remote-runner.js";
import { networkNotes } from "../../src/cluster/notes.js";
import { log } from "../../src/config/log.js";
import { createContext } from "../../src/graph/context.js";
import type { Runner } from "../../src/lab/sweep.js";

/** A runner that sends the lab's batches to the workers on a NATS server. */
export async function startWorkers(url: string, stopping: AbortSignal): Promise<Runner & { close(): Promise<void> }> {
  const bus = await connectNats(url, log);
  const { count, counters } = createContext();
  const host = { count, warn: (message: string) => log.warn(message) };
  const runner = await startRemoteRunner(bus, host, stopping).catch(async (error) => {
    await bus.close();
    throw error;
  });
  return {
    get capacity() {
      return runner.capacity;
    },
    run: runner.run,
    async close() {
      runner.close();
      await bus.close();
      for (const note of networkNotes(counters)) log.info(note);
    },
  };
}
