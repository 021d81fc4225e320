import { withScratch } from "../kernels/memory.js";
import type { Link } from "../link/link.js";
import type { Codeword } from "./codeword.js";
import type { Burst } from "./frame-sync.js";
import { observeUsers } from "./observation.js";
import type { BurstSettings } from "./settings.js";
import { checkUser, decodeUser, detectUser, softenUser, tiler } from "./stages.js";
import { trackUsers } from "./user-tracking.js";

/** A function that takes a burst through every stage after frame sync, in scratch memory. */
export function burstDecoder(link: Link, settings: BurstSettings): (burst: Burst) => Codeword[] {
  const tile = tiler(settings);
  return (burst) =>
    withScratch(() =>
      observeUsers(trackUsers(link, { ...burst, samples: burst.samples?.clone() }, settings.phaseWander)).flatMap(
        (user) => checkUser(decodeUser(softenUser(detectUser(tile(user), settings.detector, settings)), settings)),
      ),
    );
}
