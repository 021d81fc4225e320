import { existsSync } from "node:fs";
import { basename, dirname, join, posix, win32 } from "node:path";
import { KedgeError } from "../../src/config/errors.js";
import { sha512Of } from "../checksum.js";
import { asArray } from "../combine.js";
import { bytesPerSample } from "../datatypes.js";
import { type Extent, statOf, wholeFile } from "../extent.js";
import { cutOffWarning, type Recording } from "../recording.js";
import { listArchive } from "./archive.js";
import { gapsOf, layOut, placeCaptures } from "./captures.js";
import { readCollection, readMetadata } from "./metadata.js";
import { sigmfPaths } from "./paths.js";

/** Where a recording's files are found: a folder on disk, or an archive. */
interface Store {
  has(name: string): boolean;
  get(name: string): Extent;
}

/** Gives the sample rate to use, from the one that a metadata file states. */
type RateRule = (stated: number | undefined) => number | undefined;

const ARCHIVE = /\.(sigmf|tar)(\.(gz|xz|zip|zst|bz2))?$/i;
const COLLECTION = /\.sigmf-collection$/i;
const META = /\.sigmf-meta$/i;

/** The name that one file gives for another, which may not lead out of its folder. */
function beside(owner: string, name: string, ownerName: string): string {
  if (win32.isAbsolute(name) || name.split(/[\\/]/).includes("..") || name.includes("\0"))
    throw new KedgeError(`${ownerName} names ${JSON.stringify(name.slice(0, 200))}, which is outside its folder.`);
  return posix.join(posix.dirname(owner), name.replaceAll("\\", "/"));
}

function openRecording(store: Store, name: string, rateOf: RateRule, alone: boolean): Recording {
  const meta = store.get(name);
  const metadata = readMetadata(meta);
  const { global, datatype } = metadata;
  const sampleRate = rateOf(global["core:sample_rate"] || undefined);
  if (sampleRate === undefined)
    throw new KedgeError(`${meta.name} gives no core:sample_rate. Give the rate with --rate.`);
  const captures = placeCaptures(meta.name, metadata);

  const ownData = sigmfPaths(name).data;
  const named = global["core:dataset"] ? beside(name, global["core:dataset"], meta.name) : ownData;
  // A pair of files that was renamed may still name its old self.
  const dataName = !store.has(named) && store.has(ownData) ? ownData : named;
  if (global["core:metadata_only"] && !store.has(dataName))
    throw new KedgeError(`${meta.name} is metadata only: it comes with no samples.`);
  const file = store.get(dataName);
  const channels = global["core:num_channels"] ?? 1;
  const size = file.size - (global["core:trailing_bytes"] ?? 0);
  const { segments, samples, spare } = layOut(captures, size, channels * bytesPerSample(datatype));

  const lastStart = captures.at(-1)?.start ?? 0;
  const warnings = [
    metadata.garbled && `${meta.name} has text that is not UTF-8, so some characters of its notes are lost.`,
    datatype.bits > 8 &&
      !global["core:datatype"].includes("_") &&
      `${meta.name} gives no byte order, so its samples are read as ${datatype.name}.`,
    spare > 0 && cutOffWarning(file.name, spare),
    lastStart > samples && `${file.name} ends at sample ${samples}, before its capture at ${lastStart}.`,
  ].filter((warning) => warning !== false);
  const sha512 = global["core:sha512"]?.trim().toLowerCase() || undefined;
  const datasets = [{ file, datatype, channels, segments, sha512, metadata }];
  const gaps = gapsOf(captures, sampleRate, alone).filter(({ start }) => start <= samples);
  const counted = captures[0]?.["core:global_index"];
  const firstIndex = counted === undefined ? undefined : Math.round(counted) - captures[0].start;
  return { datasets, channels, sampleRate, samples, gaps, firstIndex, warnings };
}

function openCollection(store: Store, name: string, rateOf: RateRule): Recording {
  const collection = store.get(name);
  const streams = readCollection(collection).map(({ name: stream, hash }) => {
    const { meta } = sigmfPaths(stream);
    // An archive may keep each recording in a folder of its own name.
    const places = [meta, `${meta.replace(META, "")}/${meta}`].map((place) => beside(name, place, collection.name));
    const place = places.find(store.has) ?? places[0];
    const recording = openRecording(store, place, rateOf, false);
    const file = store.get(place);
    if (!hash || hash.toLowerCase() === sha512Of(file)) return recording;
    const warning = `${file.name} doesn't match its checksum in ${collection.name}: it has changed since.`;
    return { ...recording, warnings: [warning, ...recording.warnings] };
  });
  return asArray(streams);
}

/** `member` picks one of several recordings. */
function openArchive(path: string, member: string | undefined, rateOf: RateRule, alone: boolean): Recording {
  const { members, warnings } = listArchive(path);
  const store: Store = {
    has: (name) => members.has(name),
    get(name) {
      const file = members.get(name);
      if (!file) throw new KedgeError([`${path} has no file ${name}.`, ...warnings].join(" "));
      return file;
    },
  };
  const names = [...members.keys()];
  const collections = names.filter((name) => COLLECTION.test(name));
  const choices = collections.length > 0 ? collections : names.filter((name) => META.test(name));
  if (!member && choices.length === 0)
    throw new KedgeError([`${path} holds no SigMF metadata.`, ...warnings].join(" "));
  if (!member && choices.length > 1) {
    const some = choices.slice(0, 8).join(", ");
    throw new KedgeError(`${path} holds ${choices.length} recordings (${some}). Name one, as in ${path}/${choices[0]}`);
  }
  const recording = openIn(store, member ?? choices[0], rateOf, alone);
  return { ...recording, warnings: [...warnings, ...recording.warnings] };
}

function openIn(store: Store, name: string, rateOf: RateRule, alone: boolean): Recording {
  if (COLLECTION.test(name)) return openCollection(store, name, rateOf);
  const meta = META.test(name) ? name : sigmfPaths(name).meta;
  if (store.has(meta) || !store.has(`${name}.sigmf-collection`)) return openRecording(store, meta, rateOf, alone);
  return openCollection(store, `${name}.sigmf-collection`, rateOf);
}

const isFile = (path: string) => existsSync(path) && statOf(path).isFile();

/** Whether a path leads to SigMF: by its own name, or as the name that a recording's files share. */
export function isSigmf(path: string): boolean {
  if (/\.sigmf(-meta|-data|-collection|[\\/].*)$/i.test(path) || ARCHIVE.test(path)) return true;
  return [sigmfPaths(path).meta, `${path}.sigmf-collection`, `${path}.sigmf`].some(isFile);
}

/** `alone` is false for one antenna of several. */
export function openSigmfWith(path: string, rateOf: RateRule, alone: boolean): Recording {
  const [, archive = "", member] = /^(.*\.sigmf)[\\/](.+)$/i.exec(path) ?? [];
  if (isFile(archive)) return openArchive(archive, member.replaceAll("\\", "/"), rateOf, alone);
  const isLoose = [sigmfPaths(path).meta, `${path}.sigmf-collection`].some(isFile);
  if (ARCHIVE.test(path) && (isFile(path) || !isLoose)) return openArchive(path, undefined, rateOf, alone);
  if (!isLoose && isFile(`${path}.sigmf`)) return openArchive(`${path}.sigmf`, undefined, rateOf, alone);
  const pathOf = (name: string) => join(dirname(path), name);
  const folder: Store = { has: (name) => existsSync(pathOf(name)), get: (name) => wholeFile(pathOf(name)) };
  return openIn(folder, basename(path), rateOf, alone);
}

/** Reads the metadata of a recording, a collection or an archive. `rate` overrides the sample rate that it gives. */
export function openSigmf(path: string, rate?: number): Recording {
  return openSigmfWith(path, (stated) => rate ?? stated, true);
}
