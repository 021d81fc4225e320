import { existsSync, mkdirSync } from "node:fs";
import { availableParallelism, constants } from "node:os";
import { dirname, parse, resolve } from "node:path";
import { Presets, SingleBar } from "cli-progress";
import { fileError, KedgeError, messageOf } from "../../src/config/errors.js";
import { checkFree, readText, replaceFile } from "../../src/config/files.js";
import { log } from "../../src/config/log.js";
import { RELEASE } from "../../src/config/release.js";
import { counted, formatTable } from "../../src/config/table.js";
import { METRIC_NAMES } from "../../src/lab/counts.js";
import { loadScenario, type Plan } from "../../src/lab/plan.js";
import { plot } from "../../src/lab/plot/plot.js";
import { type Earlier, type Rate, type Results, readResults, resultsOf, toCsv } from "../../src/lab/results.js";
import type { Stop } from "../../src/lab/scenario.js";
import { type Cell, cellsOf, progressOf, sweep } from "../../src/lab/sweep.js";
import { startThreads } from "../../src/lab/threads.js";
import { startWorkers } from "./ber-workers.js";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;
/** In milliseconds. No more than this is lost if the process is killed outright. */
const SAVE_INTERVAL = 5000;
const LOG_INTERVAL = 10_000;

export interface BerSettings extends Partial<Stop> {
  readonly output?: string;
  readonly workers?: number;
  readonly nats?: string;
  readonly force: boolean;
}

function earlierResults(path: string, force: boolean): Earlier | undefined {
  if (!existsSync(path)) return undefined;
  const text = readText(path);
  try {
    return readResults(text);
  } catch (error) {
    if (force) return undefined;
    throw new KedgeError(`${path}: ${messageOf(error)} Choose another --output, or use --force to replace it.`);
  }
}

/** The plan's cells, with whatever an earlier run counted. Nothing is written over without leave. */
function resume(plan: Plan, stem: string, force: boolean): { cells: Cell[]; releases: readonly string[] } {
  const path = `${stem}.json`;
  const earlier = earlierResults(path, force);
  if (!earlier) for (const extension of ["json", "csv", "svg"]) checkFree(`${stem}.${extension}`, force);
  const cells = cellsOf(plan, earlier?.counts);
  const keys = new Set(cells.map(({ key }) => key));
  const stale = [...(earlier?.counts.keys() ?? [])].filter((key) => !keys.has(key)).length;
  if (stale > 0 && !force) {
    const problem = `${path} holds ${counted(stale, "result")} from other settings`;
    throw new KedgeError(`${problem}. Choose another --output, or use --force to drop them.`);
  }
  const carriesOn = earlier !== undefined && cells.some(({ counts }) => counts.frames > 0);
  const releases = carriesOn ? earlier.releases : [];
  const others = releases.filter((release) => release !== RELEASE);
  if (carriesOn) log.info(`Carrying on from ${path}.`);
  if (others.length > 0)
    log.warn(
      `It has counts from Kedge ${others.join(" and ")}, whose receivers may differ. To start over, delete the files.`,
    );
  try {
    mkdirSync(dirname(stem), { recursive: true });
  } catch (error) {
    throw fileError("make", dirname(stem), error);
  }
  return { cells, releases };
}

function save(results: Results, stem: string): void {
  replaceFile(`${stem}.json`, `${JSON.stringify(results, undefined, 1)}\n`);
  replaceFile(`${stem}.csv`, toCsv(results));
  if (results.rows.length > 0) replaceFile(`${stem}.svg`, plot(results));
}

/** Sweeps until it is done or interrupted. The first Ctrl-C stops it cleanly, and a second one at once. */
async function run(
  cells: readonly Cell[],
  stop: Stop,
  { nats, workers }: BerSettings,
  checkpoint: () => void,
): Promise<void> {
  const stopper = new AbortController();
  function interrupt(signal: (typeof SIGNALS)[number]): void {
    process.exitCode = 128 + constants.signals[signal];
    if (stopper.signal.aborted) process.exit();
    stopper.abort();
  }
  const format = "{bar} {percentage}% | {frames} at this point | {duration_formatted}";
  const bar = new SingleBar({ format, clearOnComplete: true, gracefulExit: false }, Presets.shades_classic);
  const threads = await (nats === undefined
    ? startThreads(workers ?? availableParallelism())
    : startWorkers(nats, stopper.signal));
  let [saved, logged] = [performance.now(), performance.now()];
  for (const signal of SIGNALS) process.on(signal, interrupt);
  bar.start(cells.length, 0, { frames: "0 frames" });
  try {
    for await (const point of sweep(cells, stop, threads)) {
      if (stopper.signal.aborted) break;
      const done = cells.reduce((sum, cell) => sum + progressOf(cell, stop), 0);
      const frames = Math.max(...cells.filter((cell) => cell.point === point).map(({ counts }) => counts.frames));
      bar.update(done, { frames: counted(frames, "frame") });
      if (!process.stderr.isTTY && performance.now() > logged + LOG_INTERVAL) {
        log.info(`${Math.floor((100 * done) / cells.length)}% done.`);
        logged = performance.now();
      }
      if (performance.now() > saved + SAVE_INTERVAL) {
        checkpoint();
        saved = performance.now();
      }
    }
  } finally {
    bar.stop();
    checkpoint();
    await threads.close();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

/** The first of the plot's metrics, with a line for each point and a column for each receiver. */
function summary({ labels, points, scenario }: Plan, { rows }: Results): string {
  const [metric] = scenario.plot.metrics;
  const show = ({ rate }: Rate) => (rate === 0 ? "0" : rate.toExponential(1));
  const lines = points.map((point) => {
    const own = rows.filter((row) => row.case === point.case && row.value === point.value);
    const rates = labels.map((label) => own.find((row) => row.label === label)?.[metric]);
    return [[point.case, point.value].join("  ").trim(), ...rates.map((rate) => (rate ? show(rate) : "-"))];
  });
  return formatTable([[`${METRIC_NAMES[metric]} by ${[scenario.sweep.setting].flat()[0]}`, ...labels], ...lines]);
}

export async function sweepFile(path: string, settings: BerSettings): Promise<void> {
  const { output, errors, frames, force } = settings;
  const plan = loadScenario(path);
  const stop = { errors: errors ?? plan.scenario.stop.errors, frames: frames ?? plan.scenario.stop.frames };
  const stem =
    output?.replace(/\.(json|csv|svg)$/, "").replace(/[/\\]$/, (end) => end + parse(path).name) ?? parse(path).name;
  if (resolve(`${stem}.json`) === resolve(path)) {
    throw new KedgeError(`The results would replace the scenario, ${path}. Choose another --output.`);
  }
  const { cells, releases } = resume(plan, stem, force);
  const checkpoint = () => save(resultsOf(plan, cells, stop, releases), stem);
  checkpoint();
  await run(cells, stop, settings, checkpoint);
  const results = resultsOf(plan, cells, stop, releases);
  process.stdout.write(summary(plan, results));
  log.info(`Wrote ${stem}.json, .csv and .svg.${results.complete ? "" : " Run the same command to carry on."}`);
}
