import { spawnSync } from "node:child_process";
import { Random } from "../src/dsp/random.js";
import { withScratch } from "../src/kernels/memory.js";
import { KERNEL_CASES } from "../test/support/kernel-cases.js";
import { beside, figure, printTable, runRival, secondsPerCall } from "./measure.js";
import { inTempFolder } from "./scene.js";

/** Seconds for some of the kernels' jobs, by their names, at the same sizes. */
function openBlas(at) {
  spawnSync("g++", ["-O3", "-march=native", beside("rivals/openblas.cpp"), "-lopenblas", "-o", at("openblas")]);
  const own = runRival(at("openblas"), [], "libopenblas-dev");
  if (!own || process.arch !== "x64") return own;
  // Its AVX2 kernels are far faster at some small jobs than the AVX-512 ones that it chooses.
  const narrow = runRival("env", ["OPENBLAS_CORETYPE=Haswell", at("openblas")], "libopenblas-dev") ?? own;
  const best = Object.entries(own.seconds).map(([name, seconds]) => [name, Math.min(seconds, narrow.seconds[name])]);
  return { core: `the faster of ${own.core} and ${narrow.core}`, seconds: Object.fromEntries(best) };
}

export async function kernels() {
  const native = await inTempFolder(openBlas);
  const rows = KERNEL_CASES.filter(({ sizes }) => sizes).map(({ name, label, sizes, prepare }) =>
    withScratch(() => {
      const { fast, plain } = prepare(new Random(1), ...sizes);
      const simd = secondsPerCall(() => withScratch(fast));
      const versus = (seconds) => (seconds ? [figure(1e6 * seconds), `${figure(seconds / simd)}×`] : ["-", "-"]);
      return [name, label, figure(1e6 * simd), ...versus(secondsPerCall(plain)), ...versus(native?.seconds[name])];
    }),
  );
  printTable(
    `Kernels beside plain TypeScript${native ? `, and OpenBLAS for ${native.core} on one thread` : ""}`,
    [["kernel", "size", "SIMD µs", "plain µs", "ratio", "OpenBLAS µs", "ratio"], ...rows],
    2,
  );
}
