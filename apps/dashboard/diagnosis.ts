import type { Counters } from "../../src/graph/context.js";
import type { Counts } from "./counts.js";
import type { Status } from "./protocol.js";

/** What has been seen over the last two seconds or so. */
export interface Evidence {
  readonly samplesArrive: boolean;
  readonly hearsSignal: boolean;
  readonly bursts: number;
  /** The receiver's, over all users. */
  readonly counts: Counts;
  /** Of the graph's counters. */
  readonly growth: Readonly<Counters>;
}

const bad = (title: string, detail: string): Status => ({ level: "bad", title, detail });
const warning = (title: string, detail: string): Status => ({ level: "warning", title, detail });

const CLIPPING = "The converter is at its limit. Lower the gain.";
const OVERLOAD = "Samples or bursts are being lost. Lower the rate, or choose a cheaper detector.";
const MISTAKEN = "Codewords pass the CRC but are another user's. Users on one pilot need distinct signatures.";

const isOverloaded = ({ droppedBursts, gaps }: Counters) => Boolean(droppedBursts || gaps);

function whyNothing({ samplesArrive, hearsSignal, bursts, counts, growth }: Evidence): Status {
  if (!samplesArrive && bursts === 0 && !growth.gaps)
    return bad("No samples", "The source is sending nothing. Check the radio or the pipe.");
  if (growth.clippedValues) return bad("Clipping", CLIPPING);
  if (counts.mistaken > 0) return bad("Users mixed up", MISTAKEN);
  if (counts.failed > 0)
    return bad(
      "Pilot found, CRC failing",
      "The SINR is too low, or the link's code, signatures or modulation are not the senders'.",
    );
  if (isOverloaded(growth)) return bad("Not keeping up", OVERLOAD);
  if (bursts > 0 || hearsSignal)
    return bad("No pilot found", "There is a signal. Check the link's pilots, the sample rate and maxCarrierOffset.");
  return bad("No signal", "Nothing stands above the noise. Check the antennas, the frequency and the gain.");
}

/** Says how the receiver is doing and, when nothing decodes, the likely cause. */
export function diagnose(evidence: Evidence): Status {
  const { delivered, failed, overlooked, mistaken } = evidence.counts;
  const { clippedValues, deadSamples } = evidence.growth;
  if (delivered === 0) return whyNothing(evidence);
  if (clippedValues) return warning("Decoding, but clipping", CLIPPING);
  if (mistaken > 0) return warning("Users mixed up", MISTAKEN);
  if (isOverloaded(evidence.growth)) return warning("Decoding, but not keeping up", OVERLOAD);
  if (deadSamples) return warning("Decoding, with a dead antenna", "An antenna gives no signal. Check its cable.");
  const share = (failed + overlooked) / (delivered + failed + overlooked);
  if (share >= 0.1) return warning("Decoding, with errors", `${Math.round(100 * share)}% of the codewords are lost.`);
  return { level: "good", title: "Decoding", detail: "" };
}
