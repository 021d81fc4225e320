import { energy } from "../../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../../kernels/matrix.js";
import type { Link, User } from "../../link/link.js";
import type { OfdmLayout } from "../../link/ofdm.js";
import type { Burst } from "../frame-sync.js";
import type { Reception } from "../reception.js";
import { claimsOn, oneToOne } from "../steps/claims.js";
import { sharpen } from "../steps/pursuit.js";
import type { Cut, Equalised, Group, Guess, Quest, View } from "../steps/view.js";
import { Subspace } from "../subspace.js";
import { tilesOf } from "./cut.js";
import { believe, cancel, hear, modelAlong, refit, retimed } from "./model.js";
import { pilotsApart, pilotsTogether } from "./pilots.js";
import { type Plan, planOf } from "./plan.js";
import { clamp } from "./ramp.js";
import { type Approach, separatePilots, type Track } from "./senders.js";

const WAYS: readonly Approach[] = [
  { start: 0.5, strangers: 0 },
  { start: 0.85, narrow: true, strangers: 0 },
  { start: 0.15, strangers: 1 },
  { start: 0.25, narrow: true, strangers: 0 },
  { start: 0.35, strangers: 2 },
];
/** What separation finds is refitted to its own decisions this often. */
const BLIND_ROUNDS = 2;
/** But with noise under this share of the squared half distance between points, the decoder is the quicker way. */
const DECODABLE = 0.5;
/** A stranger has this many times the noise's power in its direction, and this share of the whole burst's. */
const STRANGER_OVER_NOISE = 4;
const STRANGER_SHARE = 0.1;

/** What all views of one burst share. */
interface Source {
  readonly plan: Plan;
  readonly burst: Burst;
  readonly original: ComplexMatrix;
}

export function ofdmViews(link: Link, layout: OfdmLayout) {
  const plan = planOf(link, layout);
  return (burst: Burst, original: ComplexMatrix): View<Track> =>
    new OfdmView({ plan, burst, original }, original, link.users);
}

const pilotsOf = (users: readonly User[]): number[] => [...new Set(users.map(({ pilot }) => pilot))];

const powerOf = (track: Track): number => track.reduce((sum, { channel }) => sum + energy(channel), 0);

/** An OFDM burst's grid. All transmitters are equalised together on each subcarrier, so they make one group. */
class OfdmView implements View<Track> {
  readonly ways = WAYS.length;
  private readonly source: Source;
  private readonly plan: Plan;
  private readonly grid: ComplexMatrix;
  /** The users who have not been taken out. */
  private readonly present: readonly User[];
  /** The tracks of their pilots that are heard at a first look, and those that a closer one gives. */
  private readonly rough: readonly Track[];
  private fitted: readonly Track[] | undefined;

  constructor(source: Source, grid: ComplexMatrix, present: readonly User[]) {
    this.source = source;
    this.plan = source.plan;
    this.grid = grid;
    this.present = present;
    this.rough = this.pilotsIn(grid, present, pilotsApart);
  }

  hears(user: User): boolean {
    return this.rough.some(([{ pilot }]) => pilot === user.pilot) || this.mixOf(user) !== undefined;
  }

  /** This also serves a user who is found: its channel may have been refitted to another's in a part of the band. */
  byPilots(quest: Quest<Track>, mixes: boolean): Group<Track>[] {
    const { heard } = this;
    const shared = heard.length > pilotsOf(heard).length;
    if (shared) return mixes ? [this.hear(this.mixes)] : [];
    const found = [...quest.found().keys()];
    return [this.hear(this.mixes).map((lead) => ({ ...lead, user: found.find(({ pilot }) => pilot === lead.pilot) }))];
  }

  /** The users who are found are taken out for the search, and then join its group. */
  separate(quest: Quest<Track>, way: number): Group<Track>[] {
    const found = quest.found();
    const known = [...found.values()].map(({ lead }) => lead);
    if (found.size === this.present.length) return [known];
    const rest = found.size > 0 ? this.without(found) : this;
    const tracks = rest.separated(WAYS[way]);
    // A further way that finds nothing new has nothing to give.
    if (way > 0 && tracks === this.fitted) return [];
    const { modulation } = this.plan.link;
    const rough = rest.hear(tracks);
    const decodable = rough.every(({ soft }) => soft.variance < DECODABLE * modulation.unit ** 2);
    const leads = decodable ? rough : sharpen(rest, rough, modulation, BLIND_ROUNDS);
    return way > 0 && leads.length === 0 ? [] : [[...known, ...leads]];
  }

  equalise(users: readonly User[]): Equalised<Track>[] {
    return this.hear(this.mixes).flatMap((lead) =>
      users.filter(({ pilot }) => pilot === lead.pilot).map((user) => ({ ...lead, user, power: powerOf(lead.track) })),
    );
  }

  /** A mix of users has no one's timing and carrier, so the senders of a shared pilot are tracked apart. */
  cut(users: readonly User[]): Cut<Track>[] {
    const { plan, grid, mixes } = this;
    const leads = sharpen(this, this.hear(this.separated(WAYS[0])), plan.link.modulation, 1);
    const claims = oneToOne(claimsOn(leads, users));
    return users.flatMap((user) => {
      const claim = claims.find((claim) => claim.user === user);
      const track = claim ? leads[claim.place].track : this.mixOf(user);
      const others = mixes.map(([first]) => first).filter(({ pilot }) => pilot !== user.pilot);
      return track ? [{ user, track, tiles: tilesOf(plan, grid, track[0], others), interleaving: plan.dataTiles }] : [];
    });
  }

  model(user: User, earlier?: Track, guess?: Guess<Track>) {
    const track = guess ? this.refit([guess])[0].track : (earlier ?? (this.mixOf(user) as Track));
    return { track, model: modelAlong(this.plan, this.grid, track) };
  }

  /** What a decoder says of one transmitter is cancelled for the others. Mere decisions would only confirm themselves. */
  refit(guesses: readonly Guess<Track>[]): Group<Track> {
    const { plan, grid } = this;
    const guessed = guesses.flatMap((guess) => retimed(plan, guess));
    const beliefs = refit(plan, grid, guessed);
    const blind = guesses.flatMap(({ lead, basis }) => lead.track.map(() => basis === "decisions"));
    const trusted = beliefs.flatMap((belief, index) => (blind[index] ? believe(plan, [belief.sender]) : belief));
    return hear(plan, grid, trusted).map((lead, index) => ({ ...guesses[index].lead, ...lead }));
  }

  without(guesses: ReadonlyMap<User, Guess<Track>>): OfdmView {
    const beliefs = [...guesses.values()].flatMap((guess) => retimed(this.plan, guess));
    const left = this.present.filter((user) => !guesses.has(user));
    return new OfdmView(this.source, cancel(this.plan, this.grid, beliefs), left);
  }

  receptionOf(user: User, track: Track | undefined): Reception {
    const { sample, carrierOffset = 0 } = this.source.burst;
    if (!track) return { user, sample: Math.round(sample), miss: "no-pilot" };
    return {
      user,
      sample: Math.max(0, Math.round(sample + track[0].delay - this.plan.layout.prefix / 2)),
      carrierOffset: carrierOffset + track[0].frequency * this.hertz,
    };
  }

  /** Hertz for one turn in an OFDM symbol. */
  private get hertz(): number {
    return this.source.burst.symbolRate / this.plan.layout.symbolSamples;
  }

  private get heard(): User[] {
    return this.present.filter((user) => this.hears(user));
  }

  /** The track of each pilot that is heard. For a shared pilot it is a mix. */
  private get mixes(): readonly Track[] {
    if (this.fitted) return this.fitted;
    const pilots = pilotsOf(this.present);
    const alone = pilots.length === 1 && this.present[0].streams === 1;
    const together = alone ? [] : this.pilotsIn(this.grid, this.present, pilotsTogether);
    const trackOf = (wanted: number) => [...together, ...this.rough].find(([{ pilot }]) => pilot === wanted);
    this.fitted = pilots.map(trackOf).filter((track) => track !== undefined);
    return this.fitted;
  }

  private mixOf(user: User): Track | undefined {
    return this.mixes.find(([{ pilot }]) => pilot === user.pilot);
  }

  private hear(tracks: readonly Track[]): Group<Track> {
    const beliefs = tracks.flatMap((track) => believe(this.plan, track));
    return beliefs.length > 0 ? hear(this.plan, this.grid, beliefs) : [];
  }

  /** The tracks of those of these users' pilots that are heard in a grid. */
  private pilotsIn(grid: ComplexMatrix, users: readonly User[], find: typeof pilotsApart): Track[] {
    const { link, layout } = this.plan;
    const { carrierOffset = 0 } = this.source.burst;
    // The frequencies that the pilots tell apart lie around sync's offset, but no further out than the link allows.
    const spare = Math.max(0, link.waveform.maxCarrierOffset - this.hertz / layout.times[1] / 2);
    const centre = (clamp(carrierOffset, spare) - carrierOffset) / this.hertz;
    return find(this.plan, grid.slice(0, link.pilotSymbols), pilotsOf(users), centre);
  }

  /**
   * The transmitters among sources that are separated blindly, the strongest first. A pilot that is not found so, or
   * that has several streams, keeps its mix.
   */
  private separated(approach: Approach): readonly Track[] {
    const { plan, grid, present, heard } = this;
    const drowned = heard.length < present.length && this.holdsStranger();
    const sought = drowned ? present : heard;
    const single = sought.filter(({ streams }) => streams === 1);
    const expected = sought.reduce((sum, { streams }) => sum + streams, drowned ? 1 : 0);
    const pilots = pilotsOf(heard);
    const told = pilots.reduce((sum, pilot) => sum + plan.link.pilots[pilot].rows, 0);
    if (single.length === 0 || expected + approach.strangers <= told || grid.rows === 1) return this.mixes;
    const found = separatePilots(plan, grid, expected, approach).flatMap((cells) =>
      this.pilotsIn(cells, single, pilotsApart)
        .sort(([a], [b]) => b.clarity - a.clarity)
        .slice(0, 1),
    );
    const lacking = pilots.filter((wanted) => !found.some(([{ pilot }]) => pilot === wanted));
    const left = lacking.flatMap((wanted) => this.mixes.filter(([{ pilot }]) => pilot === wanted));
    return [...found, ...left].sort((a, b) => powerOf(b) - powerOf(a));
  }

  /** Whether something strong is left, under which a pilot could go unheard. */
  private holdsStranger(): boolean {
    const { pilotSymbols } = this.plan.link;
    const { powers, noiseVariance } = new Subspace(this.grid.slice(0, pilotSymbols));
    const all = energy(this.source.original.slice(0, pilotSymbols)) / pilotSymbols;
    return powers[0] > Math.max(STRANGER_OVER_NOISE * noiseVariance, STRANGER_SHARE * all);
  }
}
