import { chain, type StreamStage } from "../dsp/stream.js";
import { withScratch } from "../kernels/memory.js";
import type { Link } from "../link/link.js";
import { Conditioner, type ConditionerSettings } from "./conditioner.js";
import { type Burst, FrameSync } from "./frame-sync.js";
import { matchedFilterFor } from "./geometry.js";
import type { SampleFault } from "./sample-faults.js";

/** Conditioning, the matched filter and frame sync as one stage. Only the bursts leave scratch memory. */
export function burstFinder(
  link: Link,
  settings: ConditionerSettings & { readonly falseAlarmRate?: number | undefined },
  onFault: (fault: SampleFault) => void,
): StreamStage<Burst> {
  const filtered = chain(new Conditioner(settings, onFault), matchedFilterFor(link));
  const stage = chain(filtered, new FrameSync(link, settings.falseAlarmRate));
  const keep = (burst: Burst) => ({ ...burst, samples: burst.samples?.keep() });
  return {
    push: (chunk) => withScratch(() => stage.push(chunk).map(keep)),
    flush: () => withScratch(() => stage.flush().map(keep)),
  };
}
