// Command-line flags made from the same declarations as blocks' settings.
import { type Command, Option } from "commander";
import type { z } from "zod";
import { describeSettings, type SettingSummary } from "../../src/config/describe.js";
import { KedgeError } from "../../src/config/errors.js";
import { parseQuantity } from "../../src/config/quantity.js";
import { SettingError } from "../../src/config/settings.js";

const flagOf = (name: string) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

function optionFor({ name, type, description, unit, default: fallback, required }: SettingSummary): Option {
  if (type === "true | false") {
    const negated = fallback === true;
    const help = negated ? `Don't ${description[0].toLowerCase()}${description.slice(1)}` : description;
    return new Option(`--${negated ? "no-" : ""}${flagOf(name)}`, help);
  }
  const isChoice = type.includes(" | ");
  const notes = [isChoice && type, unit, fallback !== undefined && `default ${fallback}`].filter(Boolean);
  const help = notes.length > 0 ? `${description} (${notes.join("; ")})` : description;
  const option = new Option(`--${flagOf(name)} <${isChoice ? "name" : type}>`, help).makeOptionMandatory(required);
  return type === "number" ? option.argParser(parseQuantity) : option;
}

/** Adds a flag for each of a schema's plain settings. Returns a function that picks them out of the parsed options. */
export function addFlags<Schema extends z.ZodObject>(command: Command, schema: Schema): () => z.input<Schema> {
  const settings = describeSettings(schema).filter(({ name, type }) => type !== "list" && !name.includes("."));
  for (const summary of settings) command.addOption(optionFor(summary));
  return () => Object.fromEntries(settings.map(({ name }) => [name, command.getOptionValue(name)])) as z.input<Schema>;
}

/** Throws if any of these flags was given, since without `needed` it would do nothing. */
export function refuseWithout(needed: string, command: Command, flags: object): void {
  const stray = Object.keys(flags).find((name) => command.getOptionValueSource(name) === "cli");
  if (stray) throw new KedgeError(`--${flagOf(stray)} needs ${needed}.`);
}

/** Rewords a mistake in a setting to name the flag that it came from. */
export function asFlagError(error: unknown): unknown {
  if (!(error instanceof SettingError) || error.path.length === 0) return error;
  const [name] = error.path;
  // A block's list of users is filled by one --user for each, whose own settings have names.
  const field = error.path.length > 1 && typeof error.path.at(-1) === "string" ? ` ${String(error.path.at(-1))}` : "";
  return new KedgeError(`--${name === "users" ? "user" : flagOf(String(name))}${field}: ${error.problem}`);
}
