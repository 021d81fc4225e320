import { connectNats, natsSetting } from "../hw/nats/connect.js";
import { RemotePool } from "../src/cluster/jobs/remote-pool.js";
import { SettingError } from "../src/config/settings.js";
import type { Context } from "../src/graph/context.js";
import type { Link } from "../src/link/link.js";
import type { BurstSettings } from "../src/receive/settings.js";
import type { Pool } from "../src/threads/pool.js";

export const remoteSettings = {
  nats: natsSetting("Send the bursts to the workers on the NATS server at this URL"),
};

export function checkRemote({ nats, covariance }: { nats?: string | undefined; covariance: string }): void {
  if (nats === undefined || covariance === "burst") return;
  throw new SettingError(["covariance"], "A window that runs on across bursts can't be shared among workers.");
}

/** The source waits until a worker has answered. */
export function remotePool(
  url: string,
  link: Link,
  settings: BurstSettings,
  maxLatency: number,
  { log, count, stopping, credit }: Context,
  fail: (error: unknown) => void,
): Pool {
  const warn = (message: string) => log.warn(message);
  const pool = new RemotePool(connectNats(url, log), link, settings, maxLatency, { count, warn, fail, stopping });
  credit.hold(pool.ready);
  return pool;
}
