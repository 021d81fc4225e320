import { StationBeam } from "../detect/cooperative.js";
import type { Tile } from "../detect/detector.js";
import { blockOf } from "../detect/relaxation.js";
import { jointSocpFrom } from "../detect/socp.js";
import { softBits } from "../detect/soft-bits.js";
import { fromDecibels } from "../dsp/decibels.js";
import { gram } from "../kernels/algebra.js";
import { Matrix } from "../kernels/matrix.js";
import { withScratch } from "../kernels/memory.js";
import type { Link, User } from "../link/link.js";
import type { Codeword } from "../receive/codeword.js";
import type { Burst } from "../receive/frame-sync.js";
import { observeUsers } from "../receive/observation.js";
import type { StageSettings } from "../receive/settings.js";
import { trackUsers } from "../receive/user-tracking.js";
import { BlockDecoder, type JointVerdict, type Outputs } from "./block-decoder.js";

/** What one station has of one user in one burst. Its samples stay here: only blocks of symbols come out. */
export class Hearing {
  readonly user: User;
  /** The station's own, with their constellations. */
  readonly verdicts: readonly Codeword[];
  private readonly link: Link;
  private readonly burst: Burst;
  private readonly settings: StageSettings;
  private observed: { tile: Tile | undefined } | undefined;
  private readonly beams = new Map<number, { weight: number; beam: StationBeam }>();

  private constructor(link: Link, burst: Burst, user: User, verdicts: Codeword[], settings: StageSettings) {
    this.link = link;
    this.burst = burst;
    this.user = user;
    this.verdicts = verdicts;
    this.settings = settings;
  }

  /** One for each user that the station tried to decode. The burst's samples must last as long as they do. */
  static of(link: Link, burst: Burst, verdicts: readonly Codeword[], settings: StageSettings): Hearing[] {
    return link.users.flatMap((user) => {
      const own = verdicts.filter((verdict) => verdict.user === user.name && verdict.constellation);
      return own.length === user.coding.codewords ? new Hearing(link, burst, user, own, settings) : [];
    });
  }

  /** What the station's own detector made of a block. */
  outputs(block: number): Outputs {
    const { codewords, symbols } = blockOf(this.user.coding);
    const own = this.verdicts.slice(block * codewords, (block + 1) * codewords);
    const outputs = Matrix.zeros(2, symbols);
    let next = 0;
    for (const { constellation = [] } of own) {
      for (const value of constellation) outputs.set(next & 1, next++ >> 1, value);
    }
    return { symbols: outputs, variance: fromDecibels(-(own[0].sinr ?? 0)) };
  }

  /** One round of ADMM. There is no answer unless the user has one stream, on a single carrier. */
  respond(block: number, target: Matrix, weight: number): Matrix | undefined {
    if (this.beams.get(block)?.weight !== weight) {
      const tile = this.tile(block);
      if (!tile) return undefined;
      this.beams.set(block, { weight, beam: new StationBeam(tile, this.user.coding, this.settings, weight) });
    }
    return this.beams.get(block)?.beam.respond(target);
  }

  /** Runs joint-socp on the station's own samples, from the symbols that the stations agreed on. */
  finishFrom(block: number, consensus: Matrix): JointVerdict[] {
    const { coding } = this.user;
    const tile = this.tile(block);
    if (!tile) return [];
    const decoder = new BlockDecoder(coding, block, this.settings);
    withScratch(() => {
      const { symbols, variance } = softBits(jointSocpFrom(tile, coding, this.settings, consensus), coding.modulation);
      decoder.try([{ symbols: symbols.parts, variance }], "cooperative-socp");
    });
    return decoder.results;
  }

  private tile(block: number): Tile | undefined {
    this.observed ??= {
      tile: this.user.streams === 1 && !this.link.ofdm ? withScratch(() => this.observe()) : undefined,
    };
    const { tile } = this.observed;
    const { codewords, symbols } = blockOf(this.user.coding);
    return (
      tile && { ...tile, snapshots: tile.snapshots.slice(block * symbols, symbols), firstCodeword: block * codewords }
    );
  }

  private observe(): Tile | undefined {
    const tracked = trackUsers(
      this.link,
      { ...this.burst, samples: this.burst.samples?.clone() },
      this.settings.phaseWander,
    );
    const seen = observeUsers(tracked).find(({ reception }) => reception.user === this.user)?.observation;
    if (!seen) return undefined;
    return {
      ...seen,
      snapshots: seen.snapshots.keep(),
      channel: seen.channel.keep(),
      modelCovariance: seen.modelCovariance.keep(),
      covariance: gram(seen.snapshots.parts, 1 / seen.snapshots.columns).keep(),
      firstCodeword: 0,
    };
  }
}
