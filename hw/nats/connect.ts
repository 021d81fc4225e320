import type { Logger } from "pino";
import { z } from "zod";
import type { Bus } from "../../src/cluster/bus.js";
import { setting } from "../../src/config/settings.js";

export const natsSetting = (description: string) => setting(z.string().min(1).optional(), description);

/** The NATS client is loaded here, and only when it is called for. */
export async function connectNats(url: string, log: Pick<Logger, "info" | "warn">): Promise<Bus> {
  const { NatsBus } = await import("./nats-bus.js");
  return NatsBus.connect(url, log);
}
