import type { PlainName } from "../detect/by-name.js";
import { withScratch } from "../kernels/memory.js";
import type { Link } from "../link/link.js";
import { carrierViews } from "./carrier/view.js";
import type { Codeword } from "./codeword.js";
import type { Burst } from "./frame-sync.js";
import { ofdmViews } from "./ofdm/view.js";
import { RECEIVERS, type Receiver, type ReceiverName } from "./receivers.js";
import { inTimeOrder, type Miss } from "./reception.js";
import type { BurstSettings } from "./settings.js";
import { checkUser, type DecodedUser, decodeUser } from "./stages.js";
import { detectCut } from "./steps/detectors.js";
import { Ledger } from "./steps/ledger.js";
import { Scene } from "./steps/scene.js";
import type { View } from "./steps/view.js";

/** @param hurried Leave out the costly steps. */
export type BurstDecoder = (burst: Burst, hurried?: boolean) => Codeword[];

/** In a hurry, a plain detector gets this share of its iterations. */
const HURRIED_SHARE = 0.25;

function isReceiver(name: string): name is ReceiverName {
  return Object.hasOwn(RECEIVERS, name);
}

function briefly(settings: BurstSettings): BurstSettings {
  const iterations = Math.ceil(HURRIED_SHARE * settings.detectorIterations);
  return {
    ...settings,
    detectorIterations: iterations,
    decoderIterations: Math.ceil(HURRIED_SHARE * settings.decoderIterations),
  };
}

function inOnePass({ users }: Link, detector: PlainName, settings: BurstSettings) {
  const brief = briefly(settings);
  return (view: View, hurried: boolean): DecodedUser[] => {
    const own = hurried ? brief : settings;
    const cuts = view.cut(users);
    return users.map((user) => {
      const cut = cuts.find((cut) => cut.user === user);
      const soft = cut && detectCut(detector, cut, own);
      return decodeUser({ reception: view.receptionOf(user, cut?.track), detector, soft }, own);
    });
  };
}

function inManyTries({ users }: Link, receiver: Receiver, settings: BurstSettings) {
  return (view: View, hurried: boolean): DecodedUser[] => {
    const ledgers = users.map((user) => new Ledger(user));
    receiver.receive(new Scene(view, ledgers, settings, hurried));
    return ledgers.map(({ user, lead, attempts }) => ({ reception: view.receptionOf(user, lead?.track), attempts }));
  };
}

/** Takes bursts through everything after frame sync, in scratch memory. */
export function burstDecoder(link: Link, settings: BurstSettings): BurstDecoder {
  const { detector, constellation } = settings;
  const decode = isReceiver(detector)
    ? inManyTries(link, RECEIVERS[detector], settings)
    : inOnePass(link, detector, settings);
  // A receiver goes over a burst many times, so its covariance can't run on from one burst to the next.
  const covariance = isReceiver(detector) ? "burst" : settings.covariance;
  const viewOf = link.ofdm ? ofdmViews(link, link.ofdm) : carrierViews(link, { ...settings, covariance });
  return (burst, hurried = false) => {
    const { samples } = burst;
    if (!samples) return missedBurst(link, burst, "cut-short");
    return withScratch(() => {
      const codewords: Codeword[] = [];
      for (const user of inTimeOrder(decode(viewOf(burst, samples.nearby()), hurried)))
        codewords.push(...checkUser(user, constellation));
      return codewords;
    });
  };
}

/** The verdicts on a burst that is not even tried. */
export function missedBurst(link: Link, burst: Burst, miss: Miss): Codeword[] {
  return link.users.flatMap((user) =>
    checkUser({ reception: { user, sample: Math.round(burst.sample), miss }, attempts: [] }),
  );
}
