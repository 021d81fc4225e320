import { Random } from "../src/dsp/random.js";
import { withScratch } from "../src/kernels/memory.js";
import { KERNEL_CASES } from "../test/support/kernel-cases.js";
import { figure, printTable, secondsPerCall } from "./measure.js";

export function kernels() {
  const rows = KERNEL_CASES.filter(({ sizes }) => sizes).map(({ name, label, sizes, prepare }) =>
    withScratch(() => {
      const { fast, plain } = prepare(new Random(1), ...sizes);
      const [simd, reference] = [secondsPerCall(() => withScratch(fast)), secondsPerCall(plain)];
      return [name, label, figure(1e6 * simd), figure(1e6 * reference), `${figure(reference / simd)}×`];
    }),
  );
  printTable("Kernels beside plain TypeScript", [["kernel", "size", "SIMD µs", "plain µs", "ratio"], ...rows], 2);
}
