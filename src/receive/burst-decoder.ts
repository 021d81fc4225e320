import type { PlainName } from "../detect/by-name.js";
import { withScratch } from "../kernels/memory.js";
import type { Link } from "../link/link.js";
import type { Codeword } from "./codeword.js";
import type { Burst } from "./frame-sync.js";
import { Geometry } from "./geometry.js";
import { observeUsers } from "./observation.js";
import { ofdmDecoder } from "./ofdm/decoder.js";
import { RECEIVERS, type Receiver, type ReceiverName } from "./receivers.js";
import { inTimeOrder, type Miss, receptionOf } from "./reception.js";
import type { BurstSettings } from "./settings.js";
import { checkUser, type DecodedUser, decodeUser, detectUser, softenUser, tiler } from "./stages.js";
import { Ledger } from "./steps/ledger.js";
import { Scene } from "./steps/scene.js";
import { trackUsers } from "./user-tracking.js";

/** @param hurried Leave out the costly steps. */
export type BurstDecoder = (burst: Burst, hurried?: boolean) => Codeword[];

/** In a hurry, a plain detector gets this share of its iterations. */
const HURRIED_SHARE = 0.25;

export function isReceiver(name: string): name is ReceiverName {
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

function inOnePass(link: Link, detector: PlainName, settings: BurstSettings) {
  const tile = tiler(settings);
  const brief = briefly(settings);
  return (burst: Burst, hurried: boolean): DecodedUser[] => {
    const own = hurried ? brief : settings;
    return observeUsers(trackUsers(link, burst, own.phaseWander)).map((user) =>
      decodeUser(softenUser(detectUser(tile(user), detector, own)), own),
    );
  };
}

function inManyTries(link: Link, receiver: Receiver, settings: BurstSettings) {
  return (burst: Burst, hurried: boolean): DecodedUser[] => {
    const geometry = Geometry.of(link, burst.symbolRate, burst.synchronised);
    const ledgers = link.users.map((user) => new Ledger(user));
    if (burst.samples) receiver.receive(new Scene({ burst, geometry, settings, ledgers }, burst.samples), hurried);
    return inTimeOrder(
      ledgers.map(({ user, track, attempts }) => ({ reception: receptionOf(user, burst, geometry, track), attempts })),
    );
  };
}

/** Takes bursts through everything after frame sync, in scratch memory. */
export function burstDecoder(link: Link, settings: BurstSettings): BurstDecoder {
  const { detector, constellation } = settings;
  const decode = link.ofdm
    ? ofdmDecoder(link, link.ofdm, settings, briefly(settings))
    : isReceiver(detector)
      ? inManyTries(link, RECEIVERS[detector], settings)
      : inOnePass(link, detector, settings);
  return (burst, hurried = false) =>
    withScratch(() => {
      const samples = burst.samples?.nearby();
      const codewords: Codeword[] = [];
      for (const user of decode(samples === burst.samples ? burst : { ...burst, samples }, hurried))
        codewords.push(...checkUser(user, constellation));
      return codewords;
    });
}

/** The verdicts on a burst that is not even tried. */
export function missedBurst(link: Link, burst: Burst, miss: Miss): Codeword[] {
  return link.users.flatMap((user) =>
    checkUser({ reception: { user, sample: Math.round(burst.sample), miss }, attempts: [] }),
  );
}
