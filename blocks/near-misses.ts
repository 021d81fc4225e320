import type { Context } from "../src/graph/context.js";
import type { OnMiss } from "../src/receive/pilot-scanner.js";

/** How long a reading stands before a lower one may replace it. */
const HOLD_MS = 500;

/** While the graph is watched, gauges the best recent share of a pilot that failed the test, and its threshold. */
export function gaugeMisses(context: Context): () => OnMiss | undefined {
  let best = { margin: 0, until: 0 };
  const onMiss: OnMiss = (share, threshold) => {
    const now = performance.now();
    if (!Number.isFinite(share) || (now < best.until && share - threshold <= best.margin)) return;
    best = { margin: share - threshold, until: now + HOLD_MS };
    context.gauge({ missedShare: share, missedThreshold: threshold });
  };
  return () => (context.watched() ? onMiss : undefined);
}
