import { planScenario } from "../../src/lab/plan.js";
import { resultsOf } from "../../src/lab/results.js";
import { cellsOf, sweep } from "../../src/lab/sweep.js";
import { RATE_1_2 } from "./paths.js";

/** A small scenario's contents. */
export const scenario = (own = {}) => ({
  version: 1,
  frame: { code: RATE_1_2 },
  users: [
    { name: "a", pilot: 1 },
    { name: "b", pilot: 1, power: 0.5, listed: false },
  ],
  channel: { antennas: 4, snr: 3 },
  detectors: ["mf", "limit"],
  sweep: { setting: "channel.snr", values: [-2, 3] },
  stop: { errors: 20, frames: 150 },
  ...own,
});

export async function simulate(contents, { runner, earlier, batches = Infinity } = {}) {
  const plan = planScenario(contents);
  const cells = cellsOf(plan, earlier);
  let done = 0;
  for await (const _ of sweep(cells, plan.scenario.stop, runner)) if (++done === batches) break;
  return resultsOf(plan, cells, plan.scenario.stop);
}

/** All of the results that does not depend on the clock. */
export const countsOf = ({ rows }) => rows.map(({ label, value, counts }) => ({ label, value, ...counts, seconds: 0 }));

/** One user in white noise, on a receiver that knows the noise. */
export function inWhiteNoise(frame, snrs, stop, receiver = {}) {
  const sweep = { setting: "channel.snr", values: snrs };
  return { version: 1, frame, users: [{}], channel: { fading: "none" }, receiver, detectors: ["limit"], sweep, stop };
}
