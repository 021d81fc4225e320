import { Link } from "../../src/link/link.js";
import { linkContents } from "./links.js";
import { RATE_1_2 } from "./paths.js";

export const OFDM_WAVEFORM = { kind: "ofdm", fftSize: 512, cyclicPrefix: 36, subcarriers: 300, maxCarrierOffset: 1000 };
export const OFDM_FRAME = { pilotSymbols: 600, codewords: 28, modulation: "qpsk", code: RATE_1_2, crc: 24 };

/** The link of flowgraphs/links/ofdm.yaml, with changes. */
export function ofdmLink({ pilots = [1, 1, 2], waveform = {}, frame = {}, users = [] } = {}) {
  const contents = linkContents({ pilots, users, frame: { ...OFDM_FRAME, ...frame } });
  return new Link({ ...contents, rate: 7.68e6, waveform: { ...OFDM_WAVEFORM, ...waveform } });
}

/** Users up to four samples apart, and 150 Hz either side of their mean. */
export const OFDM_USERS = [
  { carrierOffset: 850, delay: 0 },
  { carrierOffset: 550, delay: 1.6 },
  { carrierOffset: 700, delay: 4 },
];
