import { KedgeError, suggest } from "../config/errors.js";
import type { SettingPath } from "../config/settings.js";

type Tree = Record<PropertyKey, unknown>;

/** A list's entry, by its name, its label or its place from 0. */
function placeIn(list: readonly unknown[], step: string): number {
  const names = list.map((entry, index) => {
    const { name, label, detector } = Object(entry);
    return String(name ?? label ?? detector ?? index);
  });
  const place = names.includes(step) ? names.indexOf(step) : Number(step);
  if (step !== "" && place in list) return place;
  throw new KedgeError(`There is no "${step}" to set. ${suggest(step, names)}`);
}

/**
 * Sets a value at a dotted name such as `users.b.power`. Only the way there is copied, and the tree is left as it was.
 * @returns The new tree, and the name as a path.
 */
export function assign<Root extends Tree>(root: Root, name: string, value: unknown): [Root, SettingPath] {
  const path: PropertyKey[] = [];
  function descend(node: unknown, [step, ...rest]: readonly string[]): unknown {
    if (step === undefined) return value;
    if (Array.isArray(node)) {
      const place = placeIn(node, step);
      path.push(place);
      return node.with(place, descend(node[place], rest));
    }
    if (node !== undefined && typeof node !== "object")
      throw new KedgeError(`${path.join(".")} has no "${step}" in it.`);
    path.push(step);
    const fields = (node ?? {}) as Tree;
    return { ...fields, [step]: descend(Object.hasOwn(fields, step) ? fields[step] : undefined, rest) };
  }
  return [descend(root, name.split(".")) as Root, path];
}
