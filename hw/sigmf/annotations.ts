// A second metadata file for a dataset, with annotations added. What the first one got wrong is put right on the way.
import { basename } from "node:path";
import type { Dataset, Recording } from "../recording.js";
import { originOf, placeCaptures } from "./captures.js";
import { SIGMF_VERSION, utcTime } from "./writer.js";

/** A stretch of a recording. Its band is in hertz from the centre frequency. */
export interface Annotation {
  readonly start: number;
  readonly count: number;
  readonly band: readonly [number, number];
  readonly label: string;
  readonly comment: string;
}

type Fields = Record<string, unknown>;

const objectsIn = (list: unknown) =>
  [list].flat().filter((item): item is Fields => typeof item === "object" && item !== null);
const withoutNulls = (fields: Fields) =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));
const startOf = (fields: Fields) => Number(fields["core:sample_start"]) || 0;
const inOrder = (list: Fields[]) => list.sort((a, b) => startOf(a) - startOf(b));

/** The last of some items, in rising order, that starts by `index`. */
function itemAt<Item extends { readonly start: number }>(items: readonly Item[], index: number): Item | undefined {
  let [low, high] = [0, items.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (items[middle].start <= index) low = middle;
    else high = middle;
  }
  return items[low];
}

function globalOf({ file, datatype, channels, sha512, metadata }: Dataset, sampleRate: number): Fields {
  const saved = withoutNulls(objectsIn(metadata?.json.global)[0] ?? {});
  return {
    ...saved,
    ...metadata?.global,
    "core:version": SIGMF_VERSION,
    "core:datatype": datatype.name,
    "core:sample_rate": sampleRate,
    "core:num_channels": channels,
    "core:dataset": basename(file.name),
    "core:sha512": /^[0-9a-f]{128}$/.test(sha512 ?? "") ? sha512 : undefined,
    "core:metadata_only": undefined,
    "core:collection": undefined,
  };
}

/** The text of the new file. Of several datasets it describes the first. */
export function annotatedMetadata({ datasets, sampleRate }: Recording, added: readonly Annotation[]): string {
  const [dataset] = datasets;
  const { metadata, segments, file } = dataset;
  const origin = metadata ? originOf(metadata) : 0;
  const placed = metadata ? placeCaptures(file.name, metadata) : [];
  const savedCaptures = objectsIn(metadata?.json.captures);
  const captures = (metadata?.captures ?? []).map((capture, index) => ({
    ...withoutNulls(savedCaptures[index]),
    ...capture,
    "core:sample_start": capture["core:sample_start"] ?? origin,
    "core:datetime": utcTime(capture["core:datetime"] ?? ""),
  }));
  const saved = objectsIn(metadata?.json.annotations).map((old) => ({
    ...withoutNulls(old),
    "core:sample_start": startOf(old),
  }));
  const annotations = added.map(({ start, count, band, label, comment }) => {
    const segment = itemAt(segments, start);
    const own = segment ? segment.ownStart + start - segment.start : start;
    const centre = itemAt(placed, own)?.["core:frequency"] ?? 0;
    return {
      "core:sample_start": origin + own,
      "core:sample_count": count,
      "core:freq_lower_edge": Math.round(centre + band[0]),
      "core:freq_upper_edge": Math.round(centre + band[1]),
      "core:label": label,
      "core:comment": comment,
      "core:generator": "kedge",
    };
  });
  const global = { ...globalOf(dataset, sampleRate), "core:offset": origin || undefined };
  const firstCapture = captures.length > 0 ? [] : [{ "core:sample_start": origin }];
  const sections = {
    global,
    captures: inOrder([...firstCapture, ...captures]),
    annotations: inOrder([...saved, ...annotations]),
  };
  return `${JSON.stringify(sections, null, 2)}\n`;
}
