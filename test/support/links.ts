import { Link } from "../../src/link/link.js";
import { RATE_1_2 } from "./paths.js";

/** A link file's contents, with users a, b, c… on these pilots. */
export function linkContents({ pilots = [1], waveform = {}, frame = {}, users = [] } = {}) {
  return {
    version: 1,
    waveform: { kind: "single-carrier", samplesPerSymbol: 2, rolloff: 0.35, maxCarrierOffset: 500, ...waveform },
    frame: { pilotSymbols: 64, codewords: 2, modulation: "qpsk", code: RATE_1_2, crc: 24, ...frame },
    users: pilots.map((pilot, index) => ({
      name: "abcdefghijkl"[index],
      pilot,
      signature: 568 + 57 * index,
      ...users[index],
    })),
  };
}

export const makeLink = (options) => new Link(linkContents(options));
