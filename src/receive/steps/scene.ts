import { addScaled, adjoint, product } from "../../kernels/complex-algebra.js";
import { ComplexMatrix } from "../../kernels/matrix.js";
import { fitChannels } from "../channel-estimate.js";
import type { Burst } from "../frame-sync.js";
import type { Geometry } from "../geometry.js";
import { lockOn } from "../lock.js";
import { type PilotFix, searchPilots } from "../pilot-search.js";
import type { StageSettings } from "../settings.js";
import { shapeAlong } from "../track.js";
import { trackOf } from "../tracker.js";
import { signalBeams } from "../user-tracking.js";
import { fixOf, type Lead, refitBeam } from "./lead.js";
import type { Ledger } from "./ledger.js";

/** One way of getting at the codewords that are still missing. */
export type Step = (scene: Scene) => void;

/** A burst with some users taken out of it, and what the steps have found there so far. */
export class Scene {
  readonly burst: Burst;
  readonly geometry: Geometry;
  readonly settings: StageSettings;
  /** One for each of the link's users. */
  readonly ledgers: readonly Ledger[];
  readonly samples: ComplexMatrix;
  /** The samples through the beams that hold their signals. */
  readonly beams: ComplexMatrix;
  /** For each of the link's pilots. */
  readonly fixes: readonly PilotFix[];
  /** Transmitters that no user has claimed yet. */
  leads: Lead[] = [];
  /** The waveform of each user that has been taken out. */
  private readonly cancelled: ReadonlyMap<Ledger, ComplexMatrix>;
  private readonly original: ComplexMatrix;

  constructor(
    { burst, geometry, settings, ledgers }: Pick<Scene, "burst" | "geometry" | "settings" | "ledgers">,
    original: ComplexMatrix,
    cancelled: ReadonlyMap<Ledger, ComplexMatrix> = new Map(),
  ) {
    this.burst = burst;
    this.geometry = geometry;
    this.settings = settings;
    this.ledgers = ledgers;
    this.original = original;
    this.cancelled = cancelled;
    this.samples = cancelled.size > 0 ? this.subtract([...cancelled.values()]) : original;
    this.beams = signalBeams(geometry, this.samples, ledgers.length - cancelled.size);
    this.fixes = searchPilots(geometry, this.beams);
  }

  /** The users still in it who have codewords missing: all of them, or those of one pilot. */
  waiting(pilot?: number): Ledger[] {
    const wanted = (ledger: Ledger) => pilot === undefined || ledger.user.pilot === pilot;
    return this.ledgers.filter((ledger) => !ledger.complete && !this.cancelled.has(ledger) && wanted(ledger));
  }

  /** The users still in it whose every CRC holds. */
  get cancellable(): Ledger[] {
    return this.ledgers.filter((ledger) => ledger.complete && !this.cancelled.has(ledger));
  }

  /** The same burst with these users taken out too, as their messages so far would have sent them. */
  without(ledgers: readonly Ledger[]): Scene {
    const cancelled = new Map(this.cancelled);
    for (const ledger of ledgers) cancelled.set(ledger, this.waveformOf(ledger));
    return new Scene(this, this.original, cancelled);
  }

  /** With its symbols known, a user's timing and carrier are first tracked again, on the best beam there is. */
  private waveformOf(ledger: Ledger): ComplexMatrix {
    const { geometry, samples } = this;
    const { link, burstSamples } = geometry;
    const { user, track: rough } = ledger;
    if (!rough) return ComplexMatrix.zeros(1, burstSamples);
    const data = ledger.decidedSymbols();
    const beam = product(adjoint(refitBeam(geometry, samples, rough, data).weights), samples);
    const lock = lockOn(geometry, beam, user.pilot, fixOf(rough));
    const track = trackOf(
      geometry,
      { ...lock, contaminated: lock.contaminated || this.waiting(user.pilot).length > 0 },
      this.settings.phaseWander,
      data,
    );
    const symbols = ComplexMatrix.blank(1, link.burstSymbols);
    symbols.slice(0, link.pilotSymbols).copyFrom(lock.pilot);
    symbols.slice(link.pilotSymbols).copyFrom(data);
    return shapeAlong(geometry, symbols, [...track.pilot, ...track.data], track.frequency, burstSamples);
  }

  /** The channels are fitted together, and on the data alone, where no one else sends the same. */
  private subtract(waveforms: readonly ComplexMatrix[]): ComplexMatrix {
    const { geometry, original } = this;
    const sent = ComplexMatrix.blank(waveforms.length, original.columns);
    for (const [row, waveform] of waveforms.entries()) sent.band(row).copyFrom(waveform);
    return addScaled(original, product(fitChannels(geometry.dataOf(original), geometry.dataOf(sent)), sent), -1);
  }
}
