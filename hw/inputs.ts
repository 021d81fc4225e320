// From the paths that a user gives to the samples behind them.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { z } from "zod";
import { KedgeError } from "../src/config/errors.js";
import { quantity } from "../src/config/quantity.js";
import { parseSettings } from "../src/config/settings.js";
import { asArray, checkChannels } from "./combine.js";
import { isPipe, statOf } from "./extent.js";
import { openRaw, type RawOptions, rawDatatype, rawRate } from "./raw.js";
import type { Recording } from "./recording.js";
import { isSigmf, openSigmfWith } from "./sigmf/open.js";

const optionsSchema = z.strictObject({
  format: z.string().optional(),
  rate: quantity(z.number().gt(0)).optional(),
  channels: z.int().min(1).optional(),
});

/** The files that a name with one `*` stands for, in counting order: 2 comes before 10. */
export function expandPattern(path: string): string[] {
  const [prefix, suffix, ...more] = basename(path).split("*");
  if (suffix === undefined || more.length > 0 || existsSync(path)) return [path];
  const folder = dirname(path);
  const names = (statOf(folder).isDirectory() ? readdirSync(folder) : []).filter(
    (name) => name.startsWith(prefix) && name.slice(prefix.length).endsWith(suffix) && !name.startsWith("."),
  );
  if (names.length === 0) throw new KedgeError(`No file matches ${path}.`);
  return names.sort(new Intl.Collator("en", { numeric: true }).compare).map((name) => join(folder, name));
}

/** Throws unless these can be read as pipes of raw samples. */
export function checkPipes(paths: readonly string[], { format, rate, channels = 1 }: RawOptions): void {
  checkChannels(paths.length * channels);
  if (paths.indexOf("-") !== paths.lastIndexOf("-")) throw new KedgeError("Standard input can be given only once.");
  for (const path of paths) {
    if (path !== "-") statOf(path);
    rawDatatype(path, format);
    rawRate(path, rate);
  }
}

/** Opens each path as SigMF or as raw samples. With `assumedRate`, one that has no rate still opens. */
export function openFiles(paths: readonly string[], options: RawOptions, assumedRate?: number): Recording[] {
  const { format, rate, channels } = options;
  checkChannels(paths.length);
  return paths.map((path) => {
    if (isPipe(path)) throw new KedgeError(`This command needs a file, and can't read ${path} as a stream.`);
    // A format is how one reads a dataset whose metadata is lost or wrong.
    const asRaw = format !== undefined && existsSync(path) && !/\.sigmf(-meta|-collection)?$/i.test(path);
    if (asRaw || !isSigmf(path)) return openRaw(path, { format, channels, rate: rate ?? assumedRate });
    if (format !== undefined || channels !== undefined)
      throw new KedgeError(`--format and --channels are for raw samples, and ${path} is SigMF, which states both.`);
    return openSigmfWith(path, (stated) => rate ?? stated ?? assumedRate, paths.length === 1);
  });
}

/** Opens any files that `kedge decode` takes. Several, or a name with a `*`, are one array. No sample is read yet. */
export function openRecording(
  paths: string | readonly string[],
  options: z.input<typeof optionsSchema> = {},
): Recording {
  const files = [paths].flat().flatMap(expandPattern);
  if (files.length === 0) throw new KedgeError("A recording needs at least one file.");
  return asArray(openFiles(files, parseSettings(optionsSchema, options)));
}
