import { splitStreams } from "../../detect/mimo/model.js";
import { addScaled, adjoint, product, sideBySide, stacked } from "../../kernels/complex-algebra.js";
import { ComplexMatrix } from "../../kernels/matrix.js";
import type { User } from "../../link/link.js";
import { fitChannels } from "../channel-estimate.js";
import type { Burst } from "../frame-sync.js";
import type { Geometry } from "../geometry.js";
import { lockOn } from "../lock.js";
import { type PilotFix, searchPilots } from "../pilot-search.js";
import type { StageSettings } from "../settings.js";
import { trackStreams } from "../stream-tracking.js";
import { shapeAlong, type Track } from "../track.js";
import { trackOf } from "../tracker.js";
import { signalBeams } from "../user-tracking.js";
import { fixOf, type Lead, refitBeam } from "./lead.js";
import type { Ledger } from "./ledger.js";
import type { StreamLead } from "./streams.js";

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
  readonly streamLeads = new Map<Ledger, StreamLead>();
  /** The waveform of each user that has been taken out, with a row for each stream. */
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
    const streams = ledgers.reduce((sum, ledger) => sum + (cancelled.has(ledger) ? 0 : ledger.user.streams), 0);
    this.beams = signalBeams(geometry, this.samples, streams);
    this.fixes = searchPilots(geometry, this.beams);
  }

  /** The users still in it who have codewords missing: all of them, or those who send one pilot as their only stream. */
  waiting(pilot?: number): Ledger[] {
    const wanted = ({ user }: Ledger) => pilot === undefined || (user.pilot === pilot && user.streams === 1);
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
    const { geometry } = this;
    const { link, burstSamples } = geometry;
    const { user, track: rough } = ledger;
    if (!rough) return ComplexMatrix.zeros(1, burstSamples);
    const data = new ComplexMatrix(splitStreams(ledger.decidedSymbols(), user.streams));
    const track =
      user.streams > 1
        ? trackStreams(geometry, this.beams, user, fixOf(rough), this.settings.phaseWander, data)
        : this.trackAlone(user, rough, data);
    const symbols = sideBySide(link.pilots[user.pilot], data);
    return shapeAlong(geometry, symbols, [...track.pilot, ...track.data], track.frequency, burstSamples);
  }

  private trackAlone(user: User, rough: Track, data: ComplexMatrix): Track {
    const { geometry, samples } = this;
    const beam = product(adjoint(refitBeam(geometry, samples, rough, data).weights), samples);
    const lock = lockOn(geometry, beam, user.pilot, fixOf(rough));
    const contaminated = lock.contaminated || this.waiting(user.pilot).length > 0;
    return trackOf(geometry, { ...lock, contaminated }, this.settings.phaseWander, data);
  }

  /** The channels are fitted together, and on the data alone, where no one else sends the same. */
  private subtract(waveforms: readonly ComplexMatrix[]): ComplexMatrix {
    const { geometry, original } = this;
    const sent = stacked(waveforms);
    return addScaled(original, product(fitChannels(geometry.dataOf(original), geometry.dataOf(sent)), sent), -1);
  }
}
