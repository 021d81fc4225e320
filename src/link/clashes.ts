// Pairs of users that a link allows, and that the receiver can't tell apart. Each pair gets one sentence.
import { isDeepStrictEqual } from "node:util";
import type { Coding } from "./coding.js";
import type { UserDescription } from "./schema.js";

interface Sender {
  readonly name: string;
  readonly pilot: number;
  readonly coding: Coding;
}

export function twinsAmong(users: readonly Sender[]): string[] {
  const alike = (a: Sender, b: Sender) =>
    a.pilot === b.pilot && a.coding.code === b.coding.code && isDeepStrictEqual(a.coding.signature, b.coding.signature);
  return users.flatMap((user) => {
    const twin = users.find((other) => alike(user, other));
    if (!twin || twin === user) return [];
    return `Users "${twin.name}" and "${user.name}" have the same pilot, code and signature, and can't be told apart.`;
  });
}

/** Stream s takes pilot number + s, so numbers that look different may not be. Only single streams can share one. */
export function crossedPilotsAmong(users: readonly UserDescription[]): string[] {
  const numbered = users.flatMap(({ name, pilot, streams }) =>
    typeof pilot === "number" ? [{ name, first: pilot, end: pilot + streams, streams }] : [],
  );
  return numbered.flatMap((b, index) =>
    numbered
      .slice(0, index)
      .filter((a) => a.streams + b.streams > 2 && a.first < b.end && b.first < a.end)
      .map(
        (a) =>
          `Users "${a.name}" and "${b.name}" both send pilot ${Math.max(a.first, b.first)}, as each stream takes the ` +
          "next number. That spoils the channel estimate of a user with several streams.",
      ),
  );
}
