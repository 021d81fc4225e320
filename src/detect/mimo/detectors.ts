import type { MimoDetector } from "./detector.js";
import { jointLp } from "./joint-lp.js";
import { streamMmse, zeroForcing } from "./linear.js";
import { maxLog } from "./max-log.js";
import { iterativeSdr, jointSdr, sdr } from "./sdr.js";
import { turbo } from "./turbo.js";

export const MIMO_DETECTORS = {
  zf: zeroForcing,
  mmse: streamMmse,
  "max-log": maxLog,
  turbo,
  sdr,
  "joint-sdr": jointSdr,
  "iterative-sdr": iterativeSdr,
  "joint-lp": jointLp,
} satisfies Record<string, MimoDetector>;

export type MimoDetectorName = keyof typeof MIMO_DETECTORS;
