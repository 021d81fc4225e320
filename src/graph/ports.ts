import { checkSampleEvent, type SampleEvent } from "../dsp/stream.js";
import type { Codeword } from "../receive/codeword.js";
import type { Burst } from "../receive/frame-sync.js";
import type { ObservedUser } from "../receive/observation.js";
import type { DecodedUser, DetectedUser, SoftUser, TiledUser } from "../receive/stages.js";
import type { TrackedBurst } from "../receive/user-tracking.js";

/** The type of what flows along a connection. Two ports connect when they have the same name. */
export interface Port<Message> {
  readonly name: string;
  /** Never set: it only carries the type. */
  readonly message?: Message;
  /** @internal Throws if a source's message is not of that type, as one from plain JavaScript may not be. */
  check?(message: Message): void;
}

export function port<Message>(name: string): Port<Message> {
  return { name };
}

export const ports = {
  /** Chunks of samples, and gaps. */
  samples: { name: "samples", check: checkSampleEvent } as Port<SampleEvent>,
  /** The same after the matched filter. */
  filtered: port<SampleEvent>("filtered"),
  bursts: port<Burst>("bursts"),
  tracked: port<TrackedBurst>("tracked"),
  // From here on, each listed user of each burst has a message of its own.
  observed: port<ObservedUser>("observed"),
  tiles: port<TiledUser>("tiles"),
  symbols: port<DetectedUser>("symbols"),
  llrs: port<SoftUser>("llrs"),
  decoded: port<DecodedUser>("decoded"),
  codewords: port<Codeword>("codewords"),
};
