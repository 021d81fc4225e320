import { chain, type StreamStage } from "../dsp/stream.js";
import { Lender } from "../kernels/lender.js";
import { withScratch } from "../kernels/memory.js";
import type { Link } from "../link/link.js";
import { Conditioner, type ConditionerSettings } from "./conditioner.js";
import { type Burst, FrameSync, type SyncSettings } from "./frame-sync.js";
import { matchedFilterFor } from "./geometry.js";
import { OfdmSync } from "./ofdm/sync.js";
import type { SampleFault } from "./sample-faults.js";

/**
 * Conditioning, the matched filter and frame sync as one stage. Only the bursts leave scratch memory.
 * @param lending Their samples need last only until the stage is next called.
 */
export function burstFinder(
  link: Link,
  settings: ConditionerSettings & SyncSettings,
  onFault: (fault: SampleFault) => void,
  lending = false,
): StreamStage<Burst> {
  const sync = link.ofdm
    ? new OfdmSync(link, link.ofdm, settings)
    : chain(matchedFilterFor(link), new FrameSync(link, settings));
  const stage = chain(new Conditioner(settings, onFault), sync);
  const lender = new Lender(lending);
  const keep = (burst: Burst) => ({ ...burst, samples: burst.samples && lender.copy(burst.samples) });
  function run(work: () => Burst[]): Burst[] {
    lender.recall();
    return withScratch(() => work().map(keep));
  }
  return { push: (chunk) => run(() => stage.push(chunk)), flush: () => run(() => stage.flush()) };
}
