import type { z } from "zod";
import type { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import type { Coding } from "../link/coding.js";
import type { Program, Term } from "./admm.js";
import type { detectorSettings } from "./settings.js";

/** A burst's data as one user sees it: at its symbol instants, with its carrier removed. */
export interface Observation {
  /** Y: antennas × symbols. */
  readonly snapshots: ComplexMatrix;
  /** ĥ: antennas × streams, from the user's pilot. */
  readonly channel: ComplexMatrix;
  /** σ², on each antenna. */
  readonly noiseVariance: number;
  /** E[yyᴴ] as the pilots tell it. */
  readonly modelCovariance: ComplexMatrix;
  /** How many symbols of each stream ĥ was fitted to. */
  readonly pilotSymbols: number;
}

/** Snapshots that share a channel and a covariance, and carry whole codewords. */
export interface Tile extends Observation {
  /** R: the data's covariance in real form, in the row order of `snapshots.parts`. */
  readonly covariance: Matrix;
  readonly firstCodeword: number;
}

export type DetectorSettings = Readonly<z.output<z.ZodObject<typeof detectorSettings>>>;

export interface Detector {
  readonly description: string;
  /** Estimates of a tile's symbols, in order, as one or more rows. Each row may have a gain of its own. */
  detect(tile: Tile, coding: Coding, settings: DetectorSettings): ComplexMatrix[];
  /** If it holds its outputs in the code: its program for one tile, with the term that does so first. */
  program?(tile: Tile, anchored: Term, coding: Coding, settings: DetectorSettings): Program;
  /** A simpler program on the same anchor, which runs first for `warmStart` iterations. */
  warmUp?(tile: Tile, anchored: Term, coding: Coding, settings: DetectorSettings): Program;
}
