import type { Detector } from "./detector.js";
import { jointQp } from "./joint-qp.js";
import { dlmv, matchedFilter, mmse } from "./linear.js";

export const DETECTORS = {
  mf: matchedFilter,
  mmse,
  dlmv,
  "joint-qp": jointQp,
} satisfies Record<string, Detector>;

export type DetectorName = keyof typeof DETECTORS;
