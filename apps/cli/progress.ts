import { Presets, SingleBar } from "cli-progress";
import { z } from "zod";
import { defineSink } from "../../src/graph/block.js";
import { ports } from "../../src/graph/ports.js";

/** A bar on standard error that follows a stream of known length. It clears itself at the end. */
export const progress = defineSink({
  name: "progress",
  description: "Shows how far a stream has come",
  input: ports.samples,
  borrows: true,
  settings: z.strictObject({ samples: z.number() }),
  open({ samples }, { counters }) {
    const format = "{bar} {percentage}% | {bursts} bursts | {eta_formatted} left";
    const bar = new SingleBar({ format, clearOnComplete: true, gracefulExit: false }, Presets.shades_classic);
    bar.start(samples, 0, { bursts: 0 });
    return { write: ({ start }) => bar.update(start, { bursts: counters.bursts ?? 0 }), close: () => bar.stop() };
  },
});
