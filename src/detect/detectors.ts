import type { Detector } from "./detector.js";
import { jointQp } from "./joint-qp.js";
import { dlmv, matchedFilter, mmse } from "./linear.js";
import { jointSocp, socp } from "./socp.js";

export const DETECTORS = {
  mf: matchedFilter,
  mmse,
  dlmv,
  "joint-qp": jointQp,
  socp,
  "joint-socp": jointSocp,
} satisfies Record<string, Detector>;

export type DetectorName = keyof typeof DETECTORS;
