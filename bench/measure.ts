import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { formatTable } from "../src/config/table.js";

export const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Seconds for one call: the best of fifteen batches of about 20 ms, after a warm-up. Other load only ever adds time. */
export function secondsPerCall(work) {
  function batch(calls) {
    const start = performance.now();
    for (let call = 0; call < calls; call++) work();
    return (performance.now() - start) / 1000 / calls;
  }
  let calls = 1;
  while (batch(calls) * calls < 0.015) calls *= 2;
  batch(3 * calls);
  return Math.min(...Array.from({ length: 15 }, () => batch(calls)));
}

/** Three significant figures, without an exponent. */
export const figure = (value) => Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 6 });

export function printTable(title, rows, textColumns) {
  process.stdout.write(`\n${title}\n\n${formatTable(rows, textColumns)}`);
}

/** Another program's result, which it prints as JSON on its last line. If it can't run, says what to install. */
export function runRival(command, args, debianPackage) {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  // Some machines pin OpenBLAS to an old processor, which would slow the rival.
  delete env.OPENBLAS_CORETYPE;
  delete env.OPENBLAS_L2_SIZE;
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: "utf8", env });
  if (status === 0) return JSON.parse(stdout.trim().split("\n").at(-1));
  const reason = error?.message ?? stderr.trim().split("\n").at(-1);
  process.stdout.write(`\nA comparison that needs Debian's ${debianPackage} is left out: ${reason}\n`);
  return undefined;
}

/** Debian's Python packages install for the system's interpreter, which may not be the first on the path. */
export const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
