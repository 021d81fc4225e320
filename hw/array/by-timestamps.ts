import { KedgeError } from "../../src/config/errors.js";
import type { Piece } from "../live.js";
import { gather, joinMembers, type Member } from "./member.js";

/** Clocks that the computer's own shows to be further apart than this, in seconds, were never set together. */
const MOST_DISAGREEMENT = 0.5;
/** The seconds of samples that may pass with no trusted timestamp. */
const LONGEST_UNTIMED = 0.5;

const ADVICE = "Give the radios a common pulse per second and name it as the time source, or align by the signal.";

/** The offset that a member's timestamps call for, if it and the first radio both have them. */
function offsetOf({ latest, name }: Member, reference: Member, rate: number): number | undefined {
  if (latest.origin === undefined || reference.latest.origin === undefined) return undefined;
  const seconds = Number(reference.latest.origin - latest.origin) / 1e9;
  const disagreement = Math.abs(seconds - (reference.latest.epoch - latest.epoch) / 1000);
  if (disagreement < MOST_DISAGREEMENT) return seconds * rate;
  throw new KedgeError(
    `The clocks of "${reference.name}" and "${name}" are ${disagreement.toFixed(1)} s apart. ${ADVICE}`,
  );
}

/** Joins radios whose clocks tell the same time. Wherever one lacks samples, the array has a gap. */
export async function* alignByTimestamps(
  members: readonly Member[],
  { rate, run }: { readonly rate: number; readonly run: number },
): AsyncGenerator<Piece> {
  const origins = new Map<Member, bigint | undefined>();
  let untimed = 0;
  for (let next = await gather(members, 0, run); next !== undefined; next = await gather(members, next, run)) {
    const untimedMember = members.find(({ latest }) => latest.origin === undefined);
    if (untimedMember) {
      untimed += run;
      next += run;
      if (untimed < LONGEST_UNTIMED * rate) continue;
      throw new KedgeError(
        `The radio "${untimedMember.name}" gives no usable timestamps. Align the radios by the signal.`,
      );
    }
    untimed = 0;
    if (members.every((member) => origins.get(member) === member.latest.origin)) {
      yield joinMembers(members, next, run);
      next += run;
      continue;
    }
    for (const member of members) {
      member.offset = offsetOf(member, members[0], rate) ?? member.offset;
      origins.set(member, member.latest.origin);
    }
  }
}
