import { detectTiles, softened } from "../../detect/by-name.js";
import { splitStreams } from "../../detect/mimo/model.js";
import { addScaled, adjoint, energy, product, sideBySide, stacked } from "../../kernels/complex-algebra.js";
import { ComplexMatrix } from "../../kernels/matrix.js";
import type { Link, User } from "../../link/link.js";
import { fitChannels } from "../channel-estimate.js";
import type { Burst } from "../frame-sync.js";
import { Geometry } from "../geometry.js";
import { lockOn } from "../lock.js";
import { observeUsers } from "../observation.js";
import { type PilotFix, searchPilots } from "../pilot-search.js";
import { type Reception, receptionOf } from "../reception.js";
import { otherSendersOf, sendersOf } from "../senders.js";
import type { StageSettings } from "../settings.js";
import { tiler } from "../stages.js";
import type { Cut, Equalised, Group, Guess, Quest, View } from "../steps/view.js";
import { trackStreams } from "../stream-tracking.js";
import { shapeAlong, type Track } from "../track.js";
import { trackOf } from "../tracker.js";
import { pilotBeam, signalBeams, trackUsers } from "../user-tracking.js";
import { fixOf, leadFrom, refine, refitBeam } from "./lead.js";
import { modelAlong } from "./streams.js";

/** What all views of one burst share. */
interface Source {
  readonly burst: Burst;
  readonly original: ComplexMatrix;
  readonly geometry: Geometry;
  readonly settings: StageSettings;
  readonly tile: ReturnType<typeof tiler>;
}

export function carrierViews(link: Link, settings: StageSettings) {
  const tile = tiler(settings);
  return (burst: Burst, original: ComplexMatrix): View<Track> =>
    new CarrierView({
      burst,
      original,
      geometry: Geometry.of(link, burst.symbolRate, burst.synchronised),
      settings,
      tile,
    });
}

const streamsOf = (symbols: ComplexMatrix, { streams }: User) => new ComplexMatrix(splitStreams(symbols, streams));

/** How many waiting users send a pilot as their only stream. */
const waitingOn = (quest: Quest<Track>, pilot: number) =>
  quest.waiting().filter((user) => user.pilot === pilot && user.streams === 1).length;

/** A single-carrier burst. Each transmitter has a beam of its own, so it is a group by itself. */
class CarrierView implements View<Track> {
  readonly ways = 2;
  private readonly source: Source;
  private readonly geometry: Geometry;
  private readonly phaseWander: number;
  private readonly samples: ComplexMatrix;
  /** The waveform of each user that has been taken out, with a row for each stream. */
  private readonly cancelled: ReadonlyMap<User, ComplexMatrix>;
  /** The beams that have been given out. */
  private readonly tried: { pilot: number; beam: ComplexMatrix }[] = [];
  private surveyed: { beams: ComplexMatrix; fixes: readonly PilotFix[] } | undefined;

  constructor(source: Source, cancelled: ReadonlyMap<User, ComplexMatrix> = new Map()) {
    this.source = source;
    this.geometry = source.geometry;
    this.phaseWander = source.settings.phaseWander;
    this.cancelled = cancelled;
    this.samples = cancelled.size > 0 ? subtract(source, [...cancelled.values()]) : source.original;
  }

  hears({ pilot }: User): boolean {
    return this.geometry.synchronised || this.survey.fixes[pilot].heard;
  }

  *byPilots(quest: Quest<Track>, mixes: boolean): Generator<Group<Track>> {
    const { geometry } = this;
    const { beams, fixes } = this.survey;
    for (const [pilot, fix] of fixes.entries()) {
      const waiting = waitingOn(quest, pilot);
      if (!fix.heard || waiting === 0 || (waiting > 1 && !mixes)) continue;
      const lock = lockOn(geometry, pilotBeam(geometry, beams, fix), pilot, fix);
      if (lock.contaminated && !mixes) continue;
      this.tried.push({ pilot, beam: lock.beam });
      yield [leadFrom(geometry, lock, pilot, this.phaseWander)];
    }
  }

  /** Way 0 starts from each pilot's direction, and way 1 from anywhere else. */
  *separate(quest: Quest<Track>, way: number): Generator<Group<Track>> {
    const { geometry } = this;
    const { beams, fixes } = this.survey;
    // Among so many users, a short pilot can go unheard.
    const crowded = 3 * beams.rows > geometry.link.pilotSymbols;
    for (const [pilot, fix] of fixes.entries()) {
      if (!(crowded || fix.heard) || waitingOn(quest, pilot) === 0) continue;
      const known = this.tried.filter((earlier) => earlier.pilot === pilot).map(({ beam }) => beam);
      const senders =
        way === 0 ? sendersOf(geometry, beams, pilot) : otherSendersOf(geometry, beams, pilot, fix, known);
      for (const sender of senders) {
        const lock = lockOn(geometry, sender.beam, pilot, sender.fix);
        this.tried.push({ pilot, beam: lock.beam });
        yield [leadFrom(geometry, lock, pilot, this.phaseWander)];
        if (waitingOn(quest, pilot) === 0) break;
      }
    }
  }

  equalise(users: readonly User[]): Equalised<Track>[] {
    return this.cut(users).flatMap(({ user, track, tiles }) => {
      const soft = softened(detectTiles("mmse", tiles, user.coding, this.source.settings), user.coding);
      return soft ? [{ pilot: user.pilot, user, track, soft, power: energy(tiles[0].channel) }] : [];
    });
  }

  cut(users: readonly User[]): Cut<Track>[] {
    const { link } = this.geometry;
    const tracked = trackUsers(link, { ...this.source.burst, samples: this.samples }, this.phaseWander);
    return observeUsers(tracked).flatMap((observed) => {
      const { user } = observed.reception;
      const track = tracked.tracks[link.users.indexOf(user)];
      return track && users.includes(user) ? [{ user, track, tiles: this.source.tile(observed).tiles }] : [];
    });
  }

  model(user: User, _earlier?: Track, guess?: Guess<Track>) {
    const { beams, fixes } = this.survey;
    const expected = guess && streamsOf(guess.symbols, user);
    const fix = guess ? fixOf(guess.lead.track) : fixes[user.pilot];
    const track = trackStreams(this.geometry, beams, user, fix, this.phaseWander, expected);
    return { track, model: modelAlong(this.geometry, this.samples, user, track, expected) };
  }

  refit(guesses: readonly Guess<Track>[]): Group<Track> {
    return guesses.map((guess) => refine(this.geometry, this.samples, guess, this.phaseWander));
  }

  without(guesses: ReadonlyMap<User, Guess<Track>>): View<Track> {
    const cancelled = new Map(this.cancelled);
    for (const [user, guess] of guesses) cancelled.set(user, this.waveformOf(user, guess));
    return new CarrierView(this.source, cancelled);
  }

  receptionOf(user: User, track: Track | undefined): Reception {
    return receptionOf(user, this.source.burst, this.geometry, track);
  }

  /** The users who have not been taken out. */
  private get present(): User[] {
    return this.geometry.link.users.filter((user) => !this.cancelled.has(user));
  }

  /** The samples through the beams that hold their signals, and where each of the link's pilots lies in those. */
  private get survey() {
    if (this.surveyed) return this.surveyed;
    const streams = this.present.reduce((sum, user) => sum + user.streams, 0);
    const beams = signalBeams(this.geometry, this.samples, streams);
    this.surveyed = { beams, fixes: searchPilots(this.geometry, beams) };
    return this.surveyed;
  }

  /** With its symbols known, a user's timing and carrier are first tracked again, on the best beam there is. */
  private waveformOf(user: User, { lead, symbols }: Guess<Track>): ComplexMatrix {
    const { geometry } = this;
    const data = streamsOf(symbols, user);
    const track =
      user.streams > 1
        ? trackStreams(geometry, this.survey.beams, user, fixOf(lead.track), this.phaseWander, data)
        : this.trackAlone(user, lead.track, data);
    const sent = sideBySide(geometry.link.pilots[user.pilot], data);
    return shapeAlong(geometry, sent, [...track.pilot, ...track.data], track.frequency, geometry.burstSamples);
  }

  private trackAlone(user: User, rough: Track, data: ComplexMatrix): Track {
    const { geometry, samples } = this;
    const beam = product(adjoint(refitBeam(geometry, samples, rough, data).weights), samples);
    const lock = lockOn(geometry, beam, user.pilot, fixOf(rough));
    const shared = this.present.some((other) => other !== user && other.pilot === user.pilot);
    return trackOf(geometry, { ...lock, contaminated: lock.contaminated || shared }, this.phaseWander, data);
  }
}

/** The channels are fitted together, and on the data alone, where no one else sends the same. */
function subtract({ geometry, original }: Source, waveforms: readonly ComplexMatrix[]): ComplexMatrix {
  const sent = stacked(waveforms);
  return addScaled(original, product(fitChannels(geometry.dataOf(original), geometry.dataOf(sent)), sent), -1);
}
