// The plain detectors of both kinds. A beamformer takes one stream, and a MIMO detector any number. `mmse` is both.
import { sideBySide } from "../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import type { Coding } from "../link/coding.js";
import type { Detector, DetectorSettings, Tile } from "./detector.js";
import { DETECTORS, type DetectorName } from "./detectors.js";
import { detectStreams, type MimoDetector, type MimoSettings } from "./mimo/detector.js";
import { MIMO_DETECTORS, type MimoDetectorName } from "./mimo/detectors.js";
import { modelOf } from "./mimo/whitening.js";
import { type SoftBits, softBits } from "./soft-bits.js";

export type PlainName = DetectorName | MimoDetectorName;
export type PlainSettings = DetectorSettings & MimoSettings;

export const PLAIN_NAMES = Object.keys({ ...DETECTORS, ...MIMO_DETECTORS }) as PlainName[];
export const ONE_STREAM = "it takes one stream for each user";

const beamformers: Record<string, Detector | undefined> = DETECTORS;
const mimoDetectors: Record<string, MimoDetector | undefined> = MIMO_DETECTORS;

/** The beamformer of this name, if there is one and it can serve this coding. It goes before a MIMO detector. */
export function beamformerFor(name: string, { streams }: Coding): Detector | undefined {
  return streams === 1 ? beamformers[name] : undefined;
}

export function mimoDetectorNamed(name: string): MimoDetector | undefined {
  return mimoDetectors[name];
}

/** Why a detector can't serve a user with this coding, if it can't. Other names have no objection. */
export function refusalOf(name: string, coding: Coding): string | undefined {
  if (beamformerFor(name, coding)) return undefined;
  const mimo = mimoDetectors[name];
  return beamformers[name] && !mimo ? ONE_STREAM : mimo?.refusal?.(coding);
}

/** A burst's symbols in sent order, in runs that may each have a gain of their own. A MIMO detector has LLRs too. */
export interface Detected {
  readonly outputs: readonly ComplexMatrix[];
  readonly soft?: SoftBits;
}

export function detectTiles(
  name: PlainName,
  tiles: readonly Tile[],
  coding: Coding,
  settings: PlainSettings,
): Detected {
  const beamformer = beamformerFor(name, coding);
  if (beamformer) return { outputs: tiles.flatMap((tile) => beamformer.detect(tile, coding, settings)) };
  const mimo = mimoDetectors[name];
  if (!mimo || tiles.length === 0) return { outputs: [] };
  // Tiles differ only in a covariance that these detectors don't use.
  const snapshots = tiles.map((tile) => tile.snapshots).reduce(sideBySide);
  const soft = detectStreams(mimo, modelOf({ ...tiles[0], snapshots }), coding, settings);
  return { outputs: [soft.symbols], soft };
}

export function softened({ outputs, soft }: Detected, { modulation }: Coding): SoftBits | undefined {
  return soft ?? (outputs.length > 0 ? softBits(outputs, modulation) : undefined);
}
