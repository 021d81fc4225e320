import { getSystemErrorMap } from "node:util";
import { distance } from "fastest-levenshtein";

/** A mistake in what the user gave. Its message stands alone: it names the cause and, where it can, the cure. */
export class KedgeError extends Error {
  override name = "KedgeError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error such as "Cannot read link.yaml: no such file or directory." */
export function fileError(action: string, path: string, cause: unknown): KedgeError {
  const { errno } = cause as NodeJS.ErrnoException;
  const reason = getSystemErrorMap().get(errno ?? 0)?.[1] ?? messageOf(cause);
  return new KedgeError(`Cannot ${action} ${path}: ${reason}.`, { cause });
}

/** A sentence that offers the valid name nearest to a wrong one, or all of them when none is near. */
export function suggest(wrong: string, valid: readonly string[]): string {
  if (valid.length === 0) return "There are none to choose from.";
  const typed = wrong.toLowerCase();
  const distances = valid.map((name) => distance(typed, name.toLowerCase()));
  const least = Math.min(...distances);
  const isNear = least <= Math.max(2, typed.length / 2) && least < typed.length;
  const nearest = isNear ? valid[distances.indexOf(least)] : valid.find((name) => name.toLowerCase().includes(typed));
  return nearest && typed ? `Did you mean "${nearest}"?` : `The choices are ${valid.join(", ")}.`;
}
