import { KedgeError } from "../config/errors.js";
import { isSameFile } from "../config/files.js";
import { Link } from "../link/link.js";
import type { Configured } from "./block.js";

export interface BlockFiles {
  readonly reads: readonly string[];
  readonly writes: readonly string[];
}

export function filesOf({ declaration, settings }: Configured<never>): BlockFiles {
  const ofLink = settings.link instanceof Link ? settings.link.paths : [];
  return { reads: [...(declaration.reads?.(settings) ?? []), ...ofLink], writes: declaration.writes?.(settings) ?? [] };
}

/** Not even `force` lets a graph write over what it reads. */
export function checkInputsKept(blocks: readonly BlockFiles[]): void {
  const inputs = blocks.flatMap(({ reads }) => reads);
  const isInput = (output: string) => output !== "-" && inputs.some((input) => isSameFile(input, output));
  const clash = blocks.flatMap(({ writes }) => writes).find(isInput);
  if (clash) throw new KedgeError(`${clash} is also an input. Write to a file of another name.`);
}
