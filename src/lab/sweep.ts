import { setImmediate } from "node:timers/promises";
import { type Job, runJob } from "./batch.js";
import { addCounts, type Counts, noCounts } from "./counts.js";
import { BATCH_FRAMES } from "./frames.js";
import type { Plan, Point } from "./plan.js";
import type { Stop } from "./scenario.js";

/** The bound has no errors to wait for. It is averaged over this many channels, or as many as the others may have. */
const BOUND_FRAMES = 2000;

/** One receiver at one point. */
export interface Cell {
  readonly point: Point;
  /** An index into the point's receivers. */
  readonly receiver: number;
  readonly key: string;
  readonly counts: Counts;
}

/** Whatever runs jobs: this thread, a pool of threads, or other machines. */
export interface Runner {
  /** How many jobs it should be given at a time. */
  readonly capacity: number;
  run(job: Job): Promise<Counts[]>;
}

export const inThisThread: Runner = { capacity: 1, run: (job) => setImmediate(job).then(runJob) };

export function cellsOf({ points }: Plan, earlier: ReadonlyMap<string, Counts> = new Map()): Cell[] {
  return points.flatMap((point) =>
    point.keys.map((key, receiver) => {
      return { point, receiver, key, counts: structuredClone(earlier.get(key)) ?? noCounts() };
    }),
  );
}

export const isBound = ({ point, receiver }: Cell): boolean => point.receivers[receiver].detector === "bound";

/** From 0 to 1, at which it stops. */
export function progressOf(cell: Cell, stop: Stop): number {
  const { frames, fer } = cell.counts;
  return Math.min(1, Math.max(frames / stop.frames, isBound(cell) ? frames / BOUND_FRAMES : fer.errors / stop.errors));
}

/** The batches that may still be needed, as far as the counts tell at the time. */
function* batchesOf(cells: readonly Cell[], stop: Stop) {
  for (const point of new Set(cells.map((cell) => cell.point))) {
    const own = cells.filter((cell) => cell.point === point);
    for (let batch = 0; batch * BATCH_FRAMES < stop.frames; batch++) {
      const open = own.filter((cell) => progressOf(cell, stop) < 1);
      if (open.length === 0) break;
      const due = open.filter(({ counts }) => counts.frames <= batch * BATCH_FRAMES);
      const receivers = due.map(({ receiver }) => point.receivers[receiver]);
      const job: Job = { setup: point.setup, files: point.files, receivers, batch };
      if (due.length > 0) yield { due, job };
    }
  }
}

/**
 * Fills in the cells' counts, and yields a batch's point whenever they have changed. It may be left at any yield.
 * Batches are counted in order, and one that was run ahead for a cell that has since stopped is dropped, so the counts
 * do not depend on the runner.
 */
export async function* sweep(cells: readonly Cell[], stop: Stop, runner = inThisThread): AsyncGenerator<Point> {
  const batches = batchesOf(cells, stop);
  const running: { due: Cell[]; result: Promise<Counts[]> }[] = [];
  for (;;) {
    while (running.length < runner.capacity) {
      const { value } = batches.next();
      if (!value) break;
      const result = runner.run(value.job);
      // A failure is met when its turn comes, if it does.
      result.catch(() => {});
      running.push({ due: value.due, result });
    }
    const next = running.shift();
    if (!next) return;
    const counts = await next.result;
    for (const [index, cell] of next.due.entries())
      if (progressOf(cell, stop) < 1) addCounts(cell.counts, counts[index]);
    yield next.due[0].point;
  }
}
