// Telling whose a lead is, by each user's own parity checks.
import type { User } from "../../link/link.js";
import { parityEvidence } from "../parity-evidence.js";
import type { Group, Lead } from "./view.js";

/** That one of a group's leads is one user's. */
export interface Claim {
  /** The lead's place in its group. */
  readonly place: number;
  readonly user: User;
  readonly evidence: number;
}

/** In standard deviations. For a code without parity checks it is NaN. */
export function evidenceFor(user: User, lead: Lead): number {
  return lead.user === user ? Infinity : parityEvidence(user.coding, lead.soft.llrs);
}

/** Every claim that these users could make, the likeliest first. */
export function claimsOn(group: Group, users: readonly User[]): Claim[] {
  const claims = group.flatMap((lead, place) =>
    (lead.user ? [lead.user] : users.filter(({ pilot }) => pilot === lead.pilot)).map((user) => ({
      place,
      user,
      evidence: evidenceFor(user, lead),
    })),
  );
  return claims.sort((a, b) => (b.evidence || 0) - (a.evidence || 0) || 0);
}

export const clash = (a: Claim, b: Claim): boolean => a.place === b.place || a.user === b.user;

/** The claims whose lead and user no earlier one has taken. */
export function oneToOne(claims: readonly Claim[]): Claim[] {
  const kept: Claim[] = [];
  for (const claim of claims) if (!kept.some((other) => clash(claim, other))) kept.push(claim);
  return kept;
}
