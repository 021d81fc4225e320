// All that the receivers ask of a waveform. A `Track` is the waveform's own record of how one transmitter arrives.
import type { Tile } from "../../detect/detector.js";
import type { Interleaving } from "../../detect/interleaved.js";
import type { MimoModel } from "../../detect/mimo/model.js";
import type { SoftBits } from "../../detect/soft-bits.js";
import type { ComplexMatrix } from "../../kernels/matrix.js";
import type { User } from "../../link/link.js";
import type { Reception } from "../reception.js";

/** One transmitter, as it is heard. */
export interface Lead<Track = unknown> {
  /** An index into the link's pilots. */
  readonly pilot: number;
  /** Whose it is, if that is known. Otherwise only a code can tell. */
  readonly user?: User | undefined;
  readonly track: Track;
  readonly soft: SoftBits;
}

/** What a lead is taken to have sent. */
export interface Guess<Track = unknown> {
  readonly lead: Lead<Track>;
  /** The expected data symbols, in sent order. */
  readonly symbols: ComplexMatrix;
  /** They are its own soft decisions, or a decoder's, or whole messages encoded again. */
  readonly basis: "decisions" | "decoder" | "messages";
}

/** What a search is for. Both change as it goes on. */
export interface Quest<Track = unknown> {
  /** The users who have codewords missing. */
  waiting(): User[];
  /** What is known of the users who are found, but not taken out. */
  found(): ReadonlyMap<User, Guess<Track>>;
}

/** Transmitters that are heard together, so that what is learnt of one helps the others. */
export type Group<Track = unknown> = readonly Lead<Track>[];

/** One user's data, as the plain detectors take it. */
export interface Cut<Track = unknown> {
  readonly user: User;
  readonly track: Track;
  readonly tiles: readonly Tile[];
  /** Where codewords cross tiles. */
  readonly interleaving?: Interleaving;
}

/** A user's lead, and the power that it arrives with. */
export type Equalised<Track = unknown> = Lead<Track> & { readonly user: User; readonly power: number };

/** One burst, perhaps with some users taken out. */
export interface View<Track = unknown> {
  /** Whether a user's pilot is there. */
  hears(user: User): boolean;
  /**
   * The transmitters as the pilots alone show them, which is the cheapest way.
   * @param mixes Also where a pilot is shared, and shows a mix.
   */
  byPilots(quest: Quest<Track>, mixes: boolean): Iterable<Group<Track>>;
  /** How many ways it has to pull apart the senders of a pilot. */
  readonly ways: number;
  /** The transmitters that one of those ways finds. Way 0 is the likeliest. */
  separate(quest: Quest<Track>, way: number): Iterable<Group<Track>>;
  /** Some users, each by linear MMSE from its pilot. */
  equalise(users: readonly User[]): Equalised<Track>[];
  /** The tiles of those of some users who are heard. */
  cut(users: readonly User[]): Cut<Track>[];
  /**
   * One user's streams, with all else made white.
   * @param earlier Its track so far, if it has one.
   * @param guess Its symbols count as more pilot.
   */
  model(user: User, earlier?: Track, guess?: Guess<Track>): { track: Track; model: MimoModel };
  /** Tracks and estimates a group again, with its guesses as more pilot, and hears it anew. */
  refit(guesses: readonly Guess<Track>[]): Group<Track>;
  /** The same burst with these users taken out too. */
  without(guesses: ReadonlyMap<User, Guess<Track>>): View<Track>;
  /** When and at what carrier a user arrived. With no track it was not heard. */
  receptionOf(user: User, track: Track | undefined): Reception;
}
