import { createRequire } from "node:module";
import { decodeBursts } from "../blocks/decode-bursts.js";
import { emulator } from "../blocks/emulator.js";
import { findBursts } from "../blocks/find-bursts.js";
import { transmitter } from "../blocks/transmitter.js";
import { Graph } from "../src/graph/graph.js";
import { Link } from "../src/link/link.js";
import { Tally } from "../src/receive/tally.js";

export interface LoopbackSettings {
  readonly antennas: number;
  /** In decibels. */
  readonly snr: number;
  /** The power of b, who shares a's pilot, relative to a's. */
  readonly contamination: number;
  readonly bursts: number;
  readonly seed: number;
}

const COMPARED = ["mf", "mmse", "dlmv", "joint-qp", "signature", "auto"] as const;

/** The power of c, who has a pilot of its own. */
export const BYSTANDER_POWER = 0.7;

/** Three users through the emulator, two of them on one pilot, with the main detectors at work on the same bursts. */
export function loopback({ antennas, snr, contamination, bursts, seed }: LoopbackSettings) {
  const link = Link.load(createRequire(import.meta.url).resolve("#links/shared-pilot.yaml"));
  // a and b arrive in step, which is the hard case: any difference in timing or carrier helps to tell their pilots apart.
  const users = [
    { power: 1, carrierOffset: 120, delay: 0.2 },
    { power: contamination, carrierOffset: 120, delay: 0.2 },
    { power: BYSTANDER_POWER, carrierOffset: 300, delay: 1.1 },
  ];
  const graph = new Graph();
  const found = graph
    .from(transmitter({ link, bursts }))
    .to(emulator({ antennas, snr, seed, users }))
    .to(findBursts({ link }));
  const tallies = new Map(COMPARED.map((detector) => [detector, new Tally(link)]));
  for (const [detector, tally] of tallies) {
    found.to(decodeBursts({ link, detector, workers: 1 }), detector).each((codeword) => tally.add(codeword));
  }
  return { graph, link, tallies };
}
