// The steps that look for transmitters, and let each user's code say which one is its own.
import { type Effort, offer, sharpen } from "./pursuit.js";
import type { Scene, Step } from "./scene.js";

const AT_FIRST_SIGHT: Effort = { evidence: 2.5, patience: 1 };
const LAST_RESORT: Effort = { evidence: 0.5, patience: 6 };
const BLIND_ROUNDS = 3;

/**
 * The cheapest step: decode once from what the pilots alone show.
 * @param mixes Try it on a shared pilot too, where it passes a mix of users.
 */
export function pilotBeamStep(mixes: boolean): Step {
  return (scene) => {
    for (const group of scene.view.byPilots(scene.quest, mixes)) {
      const tried = scene.waiting.filter(({ user }) => group.some(({ pilot }) => pilot === user.pilot));
      for (const ledger of tried) {
        for (const { pilot, soft, track } of group)
          if (pilot === ledger.user.pilot) ledger.try(soft, track, "pilot-beam", scene.settings);
      }
      if (tried.some(({ complete }) => !complete)) scene.unsettled.push(group);
    }
  };
}

function search(scene: Scene, way: number): void {
  for (const group of scene.view.separate(scene.quest, way))
    if (!offer(scene, group, AT_FIRST_SIGHT)) scene.unsettled.push(group);
}

/** Pulls the senders of each pilot apart blindly, in the likeliest way. */
export const separateSenders: Step = (scene) => search(scene, 0);

/** Tries the other ways, until no one is lost or someone can be cancelled. */
export const guessSenders: Step = (scene) => {
  for (let way = 1; way < scene.view.ways && scene.lost.length > 0 && scene.complete.length === 0; way++)
    search(scene, way);
};

/** Goes back to the leads that came with no user and left codewords missing, and works on them for longer. */
export const refineLeads: Step = (scene) => {
  for (const group of scene.unsettled.splice(0)) {
    const ledger = scene.waiting.find(({ user }) => group.some((lead) => !lead.user && lead.pilot === user.pilot));
    if (ledger) offer(scene, sharpen(scene.view, group, ledger.user.coding.modulation, BLIND_ROUNDS), LAST_RESORT);
  }
};
