import { z } from "zod";
import { decodeBursts } from "../blocks/decode-bursts.js";
import { findBursts } from "../blocks/find-bursts.js";
import { parseSettings } from "../src/config/settings.js";
import type { SampleEvent } from "../src/dsp/stream.js";
import type { Outlet } from "../src/graph/graph.js";
import type { Link } from "../src/link/link.js";
import type { Codeword } from "../src/receive/codeword.js";
import { burstSettings, conditionSettings, syncSettings } from "../src/receive/settings.js";

export const receiverSettings = z.strictObject({ ...burstSettings, ...conditionSettings, ...syncSettings });

/** Adds the whole receiver after a stream of samples. */
export function receiver(
  samples: Outlet<SampleEvent>,
  link: Link,
  settings: z.input<typeof receiverSettings> = {},
): Outlet<Codeword> {
  const { removeDc, balanceIq, falseAlarmRate, ...rest } = parseSettings(receiverSettings, settings);
  return samples.to(findBursts({ link, removeDc, balanceIq, falseAlarmRate })).to(decodeBursts({ link, ...rest }));
}
