import { z } from "zod";
import { KedgeError } from "../../config/errors.js";
import type { Job } from "../../lab/batch.js";
import { countsSchema } from "../../lab/counts.js";
import type { Runner } from "../../lab/sweep.js";
import type { Bus } from "../bus.js";
import { Dispatcher, type DispatcherHost } from "./dispatcher.js";

/** Batches are counted in order and go to workers at random, so each thread has a few waiting. */
const JOBS_PER_THREAD = 4;

/** Runs the lab's batches on workers. Once `stopping` is aborted, a batch that has no worker fails. */
export async function startRemoteRunner(
  bus: Bus,
  host: DispatcherHost,
  stopping?: AbortSignal,
): Promise<Runner & { close(): void }> {
  const dispatcher = await Dispatcher.start(bus, JOBS_PER_THREAD, host);
  const setups = new WeakMap<Job["setup"], number>();
  const giveUp = () => dispatcher.capacity === 0 && stopping?.aborted === true;
  return {
    get capacity() {
      return Math.max(1, dispatcher.capacity);
    },
    async run({ setup, files, receivers, batch }) {
      const number = setups.get(setup) ?? dispatcher.addSetup({ setup, files });
      setups.set(setup, number);
      const answer = z.array(countsSchema).length(receivers.length);
      const counts = await dispatcher.run({
        kind: "frames",
        setup: number,
        body: { receivers, batch },
        answer,
        giveUp,
      });
      if (!counts) throw new KedgeError("Stopped while waiting for a worker. Run the same command to carry on.");
      return counts;
    },
    close: () => dispatcher.close(),
  };
}
