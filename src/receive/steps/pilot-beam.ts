import { lockOn } from "../lock.js";
import { pilotBeam } from "../user-tracking.js";
import { leadFrom } from "./lead.js";
import type { Step } from "./scene.js";

/**
 * The cheapest step: decode from the beam that tracking needs anyway, the least-squares fit to the pilot.
 * @param hopeful Try it on a shared pilot too, where it passes a mix of users.
 */
export function pilotBeamStep(hopeful: boolean): Step {
  return (scene) => {
    const { geometry, beams, settings } = scene;
    for (const [pilot, fix] of scene.fixes.entries()) {
      const waiting = scene.waiting(pilot);
      if (!fix.heard || waiting.length === 0 || (waiting.length > 1 && !hopeful)) continue;
      const lock = lockOn(geometry, pilotBeam(geometry, beams, fix), pilot, fix);
      if (lock.contaminated && !hopeful) continue;
      const lead = leadFrom(geometry, lock, pilot, settings.phaseWander);
      for (const ledger of waiting) ledger.try(lead.soft, lead.track, "pilot-beam", settings);
      if (!waiting.some((ledger) => ledger.complete)) scene.leads.push(lead);
    }
  };
}
