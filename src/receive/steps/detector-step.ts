import { detectTiles, type PlainName, refusalOf, softened } from "../../detect/by-name.js";
import { energy } from "../../kernels/complex-algebra.js";
import { CovarianceTracker } from "../covariance-tracker.js";
import { observeUsers } from "../observation.js";
import { parityEvidence } from "../parity-evidence.js";
import { trackUsers } from "../user-tracking.js";
import type { Ledger } from "./ledger.js";
import type { Scene, Step } from "./scene.js";

const PER_BURST = { covariance: "burst", covarianceWindow: 1 } as const;

/** For each waiting user whose pilot is heard: its estimated power, and a function that tries a detector on it. */
export function detectorTries(scene: Scene, name: PlainName, label: string = name) {
  const { burst, geometry, samples, settings } = scene;
  const waiting = scene.waiting().filter(({ user }) => !refusalOf(name, user.coding));
  if (!waiting.some(({ user }) => scene.fixes[user.pilot].heard || geometry.synchronised)) return [];
  const tracked = trackUsers(geometry.link, { ...burst, samples }, settings.phaseWander);
  return observeUsers(tracked).flatMap(({ reception: { user }, observation }) => {
    const ledger = waiting.find((candidate: Ledger) => candidate.user === user);
    const track = tracked.tracks[geometry.link.users.indexOf(user)];
    if (!ledger || !observation || !track) return [];
    const run = () => {
      const tiles = new CovarianceTracker(user.coding, PER_BURST).tiles(observation);
      const soft = softened(detectTiles(name, tiles, user.coding, settings), user.coding);
      if (soft) ledger.try(soft, track, label, settings, parityEvidence(user.coding, soft.llrs));
    };
    return [{ ledger, power: energy(observation.channel), run }];
  });
}

/** One of the plain detectors, on the users who are still waiting. */
export function detectorStep(name: PlainName): Step {
  return (scene) => {
    for (const { run } of detectorTries(scene, name)) run();
  };
}
