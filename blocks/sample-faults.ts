import type { Context } from "../src/graph/context.js";
import type { SampleFault } from "../src/receive/sample-faults.js";

/** A fault on this many antennas is one of the whole array, and needs no more lines. */
const MOST_WARNINGS = 8;

const FAULTS: Record<SampleFault["kind"], { counter: string; problem: string; advice: string }> = {
  bad: { counter: "badSamples", problem: "has NaN, infinite or huge samples", advice: "They are zeroed." },
  spike: { counter: "spikes", problem: "has a spike", advice: "Spikes are zeroed." },
  clipped: { counter: "clippedValues", problem: "clips", advice: "Lower its gain." },
  dead: { counter: "deadSamples", problem: "gives no signal", advice: "The other antennas are used." },
  silent: { counter: "silentSamples", problem: "is pure silence", advice: "It holds not even noise." },
};

/** Counts each fault that the conditioner finds, and warns of the first of each kind on each antenna. */
export function reportFaults(context: Context): (fault: SampleFault) => void {
  const warned = new Map<string, Set<number | undefined>>();
  return ({ kind, antenna, start, count }) => {
    const { counter, problem, advice } = FAULTS[kind];
    context.count(counter, count);
    const antennas = warned.get(kind) ?? new Set();
    if (antennas.has(antenna) || antennas.size >= MOST_WARNINGS) return;
    warned.set(kind, antennas.add(antenna));
    const subject = antenna === undefined ? "The input" : `Antenna ${antenna}`;
    context.log.warn(`${subject} ${problem}, first near sample ${start}. ${advice}`);
  };
}
