// What passes between the server and its page, as MessagePack. The server sends the page too, so this has no version.
import type { Counts } from "./counts.js";

/** For msgpackr, at both ends. */
export const PACKING = { moreTypes: true, useRecords: false };

/** Constellation points travel as whole numbers of this many to the unit. */
export const POINT_SCALE = 4096;

/** The seconds of history that are kept and plotted. */
export const HISTORY_SECONDS = 60;

export interface Control {
  readonly name: string;
  readonly description: string;
  readonly unit?: string | undefined;
  readonly kind: "choice" | "switch" | "number" | "integer" | "text";
  readonly choices?: readonly string[] | undefined;
  readonly min?: number | undefined;
  readonly max?: number | undefined;
  readonly value: unknown;
}

/** The live settings of one block. */
export interface Panel {
  readonly name: string;
  readonly controls: readonly Control[];
}

/** One detector's view of the bursts. The first is the receiver's own. */
export interface LaneSetup {
  /** The block, and the panel, that it stands for. */
  readonly name: string;
  readonly detector: string;
  /** It sees only the bursts that there is time to spare for. */
  readonly sampled: boolean;
}

/** All that changes only when a setting does. */
export interface Setup {
  readonly title: string;
  readonly users: readonly { readonly name: string; readonly sharesPilotWith: readonly string[] }[];
  /** Where the modulation's points lie on either axis. */
  readonly levels: readonly number[];
  readonly lanes: readonly LaneSetup[];
  readonly panels: readonly Panel[];
}

/** What happened in about a quarter of a second. */
export interface Moment {
  /** Its end and its length, in seconds of running. */
  readonly time: number;
  readonly seconds: number;
  /** Goes up at each change of settings. Counts from different epochs are not added up. */
  readonly epoch: number;
  /** By lane, and then by user. */
  readonly counts: readonly (readonly Counts[])[];
  /** The bursts found, and those of them that a sampled lane saw. */
  readonly bursts: number;
  readonly sampledBursts: number;
  /** The weakest burst's share of the pilot or, with no burst, the best share that failed. */
  readonly sync?: { readonly share: number; readonly threshold: number } | undefined;
}

/** New constellation points by lane and then by user, as real and imaginary parts in turn. */
export type Points = readonly (readonly Int16Array[])[];

/** A look at the antennas' samples. Levels are in decibels, where 0 is a sample of size 1. */
export interface ArrayView {
  readonly sampleRate: number;
  /** From −sampleRate / 2 up. White noise lies at its total power. */
  readonly spectrum: Float32Array;
  readonly powers: readonly number[];
  /** The share of each antenna's I and Q values that sit at a limit. */
  readonly clipped: readonly number[];
  /** Falling. The first `sources` stand above the noise. */
  readonly eigenvalues: readonly number[];
  readonly sources: number;
}

export interface BlockHealth {
  readonly name: string;
  readonly upstream: string | undefined;
  /** What it sends or, for a sink, takes, each second. */
  readonly rate: number;
  readonly unit: string;
  /** In cores. */
  readonly load: number;
}

export interface Health {
  readonly blocks: readonly BlockHealth[];
  /** The share of the time for which the main thread is idle, and that which the dashboard takes. */
  readonly margin: number;
  readonly ownLoad: number;
  /** Seconds of samples taken in each second. */
  readonly pace: number | undefined;
  /** Of recent bursts from a live source, in seconds. */
  readonly latency: { readonly median: number; readonly p99: number } | undefined;
  readonly counters: Readonly<Record<string, number>>;
}

export interface Status {
  readonly level: "good" | "warning" | "bad" | "idle";
  readonly title: string;
  readonly detail: string;
}

/** Whatever is new to one page. It gets the next only after it has answered `ready`. */
export interface Frame {
  readonly type: "frame";
  readonly setup: Setup | undefined;
  readonly moments: readonly Moment[];
  readonly points: readonly Points[];
  readonly views: readonly ArrayView[];
  readonly health: Health | undefined;
  readonly status: Status;
}

export type ServerMessage = Frame | { readonly type: "changed"; readonly refusal: string | undefined };

export type PageMessage =
  | { readonly type: "ready" }
  /** A value of null unsets the setting. */
  | { readonly type: "change"; readonly panel: string; readonly name: string; readonly value: unknown };
