import type { BurstSettings } from "../receive/settings.js";
import type { QueueHost } from "./burst-queue.js";

/** Whatever decodes bursts: threads, workers on other machines, or a station with the help of others. */
export interface Pool extends Pick<QueueHost, "decode"> {
  /** The other threads of this process that it has started. */
  readonly others: readonly { readonly busyMs: number }[];
  /** With this many bursts under way, a source that can wait should. */
  readonly backlog?: number;
  /** For the bursts that come from now on. */
  change(settings: BurstSettings): void;
  close(): void;
}
