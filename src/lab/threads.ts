import { createRequire } from "node:module";
import { inThisThread, type Runner } from "./sweep.js";

/** Batches are counted in order, so each thread has a few waiting, lest a slow one hold up the rest. */
const JOBS_PER_THREAD = 3;

/** A runner with this many threads at work. */
export async function startThreads(count: number): Promise<Runner & { close(): Promise<void> }> {
  if (count === 1) return { ...inThisThread, close: async () => {} };
  const { Piscina } = await import("piscina");
  const filename = createRequire(import.meta.url).resolve("#lab-worker");
  const pool = new Piscina({ filename, name: "runJob", minThreads: count, maxThreads: count });
  return { capacity: JOBS_PER_THREAD * count, run: (job) => pool.run(job), close: () => pool.destroy() };
}
