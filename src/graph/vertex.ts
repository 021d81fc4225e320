import type { Observer } from "rxjs";
import type { Configured, Declaration } from "./block.js";
import type { BlockFiles } from "./files.js";
import type { LiveSettings } from "./live-settings.js";
import type { Meter, Usage } from "./meter.js";

/** A block in its place in a graph. */
export interface Placed {
  readonly name: string;
  readonly declaration: Declaration;
  readonly upstream: Placed | undefined;
  readonly settings: Pick<LiveSettings, "current">;
  readonly usage: Readonly<Usage>;
}

export interface Vertex extends Placed {
  readonly block: Configured<never>;
  readonly upstream: Vertex | undefined;
  readonly settings: LiveSettings;
  readonly usage: Usage;
  readonly files: BlockFiles;
  readonly taps: ((message: never) => void)[];
}

export function rootOf(vertex: Vertex): Vertex {
  return vertex.upstream ? rootOf(vertex.upstream) : vertex;
}

/** Hands each of a block's messages to the blocks that it feeds, and then to its taps. */
export function senderOf({ usage, taps }: Vertex, followers: readonly [Vertex, Observer<never>][], meter: Meter) {
  const receivers = followers.map(([follower, input]) => ({ usage: follower.usage, input }));
  return (message: unknown): void => {
    const metered = meter.on;
    const outer = metered ? meter.enter(usage, message) : undefined;
    for (const receiver of receivers) {
      if (metered) meter.charge(receiver.usage);
      receiver.input.next(message as never);
    }
    if (metered && taps.length > 0) meter.charge(meter.watchers);
    for (const tap of taps) tap(message as never);
    if (metered) meter.leave(outer);
  };
}
