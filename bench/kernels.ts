import { spawnSync } from "node:child_process";
import { Random } from "../src/dsp/random.js";
import { withScratch } from "../src/kernels/memory.js";
import { KERNEL_CASES } from "../test/support/kernel-cases.js";
import { beside, figure, printTable, runRival, secondsPerCall } from "./measure.js";
import { inTempFolder } from "./scene.js";

/** Seconds for some of the kernels' jobs, by their names, at the same sizes. */
function openBlas(at) {
  spawnSync("g++", ["-O3", "-march=native", beside("rivals/openblas.cpp"), "-lopenblas", "-o", at("openblas")]);
  return runRival(at("openblas"), [], "libopenblas-dev");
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
