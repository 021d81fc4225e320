import type { PlainName } from "../../detect/by-name.js";
import type { Link } from "../../link/link.js";
import type { OfdmLayout } from "../../link/ofdm.js";
import type { Burst } from "../frame-sync.js";
import type { ReceiverName } from "../receivers.js";
import { inTimeOrder } from "../reception.js";
import type { BurstSettings } from "../settings.js";
import type { DecodedUser } from "../stages.js";
import { detectOnTiles } from "./detectors.js";
import { planOf } from "./plan.js";
import { OFDM_RECEIVERS } from "./receivers.js";
import { OfdmScene } from "./scene.js";

/** From an OFDM burst's grid to each listed user's tries at its codewords. */
export function ofdmDecoder(link: Link, layout: OfdmLayout, settings: BurstSettings, brief: BurstSettings) {
  const plan = planOf(link, layout);
  const { detector } = settings;
  return (burst: Burst, hurried: boolean): DecodedUser[] => {
    if (!burst.samples)
      return link.users.map((user) => ({
        reception: { user, sample: Math.round(burst.sample), miss: "cut-short" },
        attempts: [],
      }));
    const scene = new OfdmScene(plan, burst, burst.samples, hurried ? brief : settings);
    if (!Object.hasOwn(OFDM_RECEIVERS, detector)) return inTimeOrder(detectOnTiles(scene, detector as PlainName));
    OFDM_RECEIVERS[detector as ReceiverName](scene, hurried);
    return inTimeOrder(
      scene.ledgers.map(({ user, track, attempts }) => ({ reception: scene.receptionOf(user, track), attempts })),
    );
  };
}
