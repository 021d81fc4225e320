import type { Chunk } from "../dsp/stream.js";
import { withScratch } from "../kernels/memory.js";
import { burstDecoder } from "../receive/burst-decoder.js";
import { burstFinder } from "../receive/burst-finder.js";
import type { Codeword } from "../receive/codeword.js";
import { boundAt } from "./bound.js";
import { addOutcome, noCounts, type Outcome } from "./counts.js";
import type { Frames } from "./frames.js";
import { type IdealFrame, synchronisedBurst } from "./ideal-burst.js";
import { type Frame, receiveKnowing } from "./known-channel.js";
import { beamTowards, receiveAtLimit, sinrOf } from "./limit.js";
import { receiveAtOfdmLimit } from "./ofdm-limit.js";
import { score, together } from "./score.js";
import { isReference, type ReceiverSetup, withAbsoluteLoading } from "./setup.js";
import type { Stage } from "./stage.js";

/** One receiver's work on one batch. */
export class Trial {
  readonly counts = noCounts();
  readonly takesSamples: boolean;
  private readonly stage: Stage;
  private readonly frames: Frames;
  private readonly settings: ReceiverSetup;
  private readonly decode;
  private readonly finder;
  private readonly heard: Codeword[] = [];

  constructor(stage: Stage, frames: Frames, receiver: ReceiverSetup) {
    const { detector } = receiver;
    this.stage = stage;
    this.frames = frames;
    this.settings = withAbsoluteLoading(receiver, stage.setup);
    this.takesSamples = stage.setup.level === "samples" && !isReference(detector);
    if (!isReference(detector)) {
      this.decode = burstDecoder(stage.receiving, { ...this.settings, detector, constellation: true });
    }
    if (this.takesSamples) this.finder = burstFinder(stage.receiving, receiver, () => {});
  }

  takeSymbols(frame: Frame): void {
    const { sending, receiving, measured } = this.stage;
    const verdicts = this.timed(() =>
      frame.told
        ? receiveKnowing(this.stage, frame, this.settings)
        : this.decode?.(synchronisedBurst(receiving, frame.received)),
    );
    const outcomeOf = (user: number): Outcome => {
      const { name, coding } = sending.users[user];
      if (this.settings.detector === "bound") return this.timed(() => this.bound(frame, user));
      const own =
        verdicts?.filter((verdict) => verdict.user === name) ??
        this.timed(() => (sending.ofdm ? receiveAtOfdmLimit : receiveAtLimit)(sending, frame, user, this.settings));
      return score(coding, frame.payloads[user], own);
    };
    addOutcome(this.counts, together(measured.map(outcomeOf)));
  }

  /** With no chunk, the stream has ended, and its frames are scored. */
  takeSamples(chunk?: Chunk): void {
    const { finder, decode, frames, heard } = this;
    if (!finder || !decode) return;
    heard.push(...this.timed(() => (chunk ? finder.push(chunk) : finder.flush()).flatMap((burst) => decode(burst))));
    if (chunk) return;
    for (const [frame, payloads] of frames.payloads.entries()) {
      const outcomes = this.stage.measured.map((user) => {
        const { name, coding } = this.stage.sending.users[user];
        const own = heard.filter((verdict) => verdict.user === name && frames.frameAt(verdict.sample, user) === frame);
        return withScratch(() => score(coding, payloads[user], own));
      });
      addOutcome(this.counts, together(outcomes));
    }
  }

  /** The minimum-variance beam from the true covariance. A loading γ on the real form is 2γ on the complex one. */
  private bound(frame: IdealFrame, user: number): Outcome {
    const loading = frame.noiseVariance + 2 * (this.settings.diagonalLoading ?? 0);
    const beam = beamTowards(frame.channels, this.stage.sharers(user), loading);
    return boundAt(sinrOf(beam, frame, user), this.stage.sending.users[user].coding);
  }

  private timed<Result>(work: () => Result): Result {
    const start = performance.now();
    const result = work();
    this.counts.seconds += (performance.now() - start) / 1000;
    return result;
  }
}
