import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const MB = 1e6;

/** How much each reading may grow and still be flat. Resident memory moves in steps, as the allocators see fit. */
const MOST_GROWTH = {
  "Process, resident MB": 16,
  "Main thread, heap MB": 2,
  "Main thread, buffers MB": 2,
  "Page, heap MB": 1,
  "Page, DOM nodes": 50,
};

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** In the order of `MOST_GROWTH`, after collecting garbage. Only the resident size includes the workers. */
export async function readMemory(page) {
  await page.send("HeapProfiler.collectGarbage");
  const { usedSize } = await page.send("Runtime.getHeapUsage");
  const { nodes } = await page.send("Memory.getDOMCounters");
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  // Buffers are freed in the background, which the next collection waits for.
  collect();
  collect();
  const { rss, heapUsed, arrayBuffers } = process.memoryUsage();
  return [rss / MB, heapUsed / MB, arrayBuffers / MB, usedSize / MB, nodes];
}

/** Sets the last quarter's median against the second's. In the first, code is compiled and the histories fill. */
export function memoryTrends(readings) {
  const quarter = Math.ceil(readings.length / 4);
  return Object.entries(MOST_GROWTH).map(([name, mostGrowth], index) => {
    const values = readings.map((reading) => reading[index]);
    const [early, late] = [values.slice(quarter, 2 * quarter), values.slice(-quarter)].map(median);
    return { name, early, late, peak: Math.max(...values), flat: late - early <= mostGrowth };
  });
}
