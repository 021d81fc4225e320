import { z } from "zod";
import { decodeBursts } from "../blocks/decode-bursts.js";
import { findBursts } from "../blocks/find-bursts.js";
import { realtime, speedSetting } from "../blocks/realtime.js";
import { remoteSettings } from "../blocks/remote-pool.js";
import { parseSettings, setting } from "../src/config/settings.js";
import type { SampleEvent } from "../src/dsp/stream.js";
import type { Outlet } from "../src/graph/graph.js";
import type { Link } from "../src/link/link.js";
import type { Codeword } from "../src/receive/codeword.js";
import { burstSettings, conditionSettings, syncSettings } from "../src/receive/settings.js";
import { threadSettings } from "../src/threads/settings.js";

export const receiverSettings = z.strictObject({
  ...burstSettings,
  ...threadSettings,
  ...remoteSettings,
  realtime: setting(z.boolean().default(false), "Pace the samples by the clock, as a radio would"),
  speed: speedSetting,
  ...conditionSettings,
  ...syncSettings,
});

export type ReceiverSettings = z.input<typeof receiverSettings>;

/** Adds the whole receiver after a stream of samples. */
export function receiver(samples: Outlet<SampleEvent>, link: Link, settings: ReceiverSettings = {}): Outlet<Codeword> {
  const {
    realtime: paced,
    speed,
    removeDc,
    balanceIq,
    falseAlarmRate,
    searchWithin,
    ...rest
  } = parseSettings(receiverSettings, settings);
  return (paced ? samples.to(realtime({ speed })) : samples)
    .to(findBursts({ link, removeDc, balanceIq, falseAlarmRate, searchWithin }))
    .to(decodeBursts({ link, ...rest }));
}
