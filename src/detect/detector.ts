import type { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import type { Coding } from "../link/coding.js";
import type { Program, Term } from "./admm.js";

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

export interface DetectorSettings {
  /** γ, in the samples' units squared. Unset, it follows the channel estimate, and so the samples' scale. */
  readonly diagonalLoading?: number | undefined;
  /** α: the weight of the response to the channel estimate. */
  readonly responseWeight: number;
  /** ADMM stops after this many iterations, or once no bit is further than `tolerance` from its copies. */
  readonly detectorIterations: number;
  readonly tolerance: number;
  /** `box` leaves out the parity checks, to show what they add. */
  readonly anchor: "code" | "box";
  /** A strictly linear beam is one complex vector. A widely linear one treats real and imaginary parts apart. */
  readonly beamformer: "widely-linear" | "strictly-linear";
  /** σ_δ²: of each entry of the channel estimate, in the samples' units squared. Unset, it is estimated. */
  readonly errorVariance?: number | undefined;
  /** p: the chance with which the response constraints must hold. */
  readonly responseProbability: number;
  /** μ: the price of falling short of the response. */
  readonly slackWeight: number;
  /** The iterations of joint-qp that joint-socp starts from. */
  readonly warmStart: number;
}

export interface Detector {
  readonly description: string;
  /** Why it can't serve a user with this coding, if it can't. */
  refusal?(coding: Coding): string | undefined;
  /** Estimates of a tile's symbols, in order, as one or more rows. Each row may have a gain of its own. */
  detect(tile: Tile, coding: Coding, settings: DetectorSettings): ComplexMatrix[];
  /** If it holds its outputs in the code: its program for one tile, with the term that does so first. */
  program?(tile: Tile, anchored: Term, coding: Coding, settings: DetectorSettings): Program;
}
