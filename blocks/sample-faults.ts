import type { Context } from "../src/graph/context.js";
import type { SampleFault } from "../src/receive/sample-faults.js";

/** Counts each fault that the conditioner finds. */
export function reportFaults(context: Context): (fault: SampleFault) => void {
  return ({ count }) => context.count("badSamples", count);
}
