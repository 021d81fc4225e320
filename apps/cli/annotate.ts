import { accessSync, constants, existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { z } from "zod";
import type { Recording } from "../../hw/recording.js";
import { type Annotation, annotatedMetadata } from "../../hw/sigmf/annotations.js";
import { sigmfPaths } from "../../hw/sigmf/paths.js";
import { fileError, KedgeError } from "../../src/config/errors.js";
import { checkFree, isSameFile, replaceFile } from "../../src/config/files.js";
import { counted } from "../../src/config/table.js";
import { defineSink } from "../../src/graph/block.js";
import { ports } from "../../src/graph/ports.js";
import type { Link } from "../../src/link/link.js";
import type { Codeword } from "../../src/receive/codeword.js";

/** One user's part in one burst. */
interface Heard extends Pick<Codeword, "user" | "sample" | "miss" | "carrierOffset"> {
  codewords: number;
  delivered: number;
}

function annotationOf(heard: Heard, link: Link, { sampleRate, samples }: Recording, symbolRate: number): Annotation {
  const { user, sample, miss, carrierOffset = 0, codewords, delivered } = heard;
  const halfBand = (link.bandwidth * link.waveform.samplesPerSymbol * symbolRate) / 2;
  const start = Math.max(0, sample);
  return {
    start,
    count: Math.max(0, Math.min(Math.round((link.burstDuration * sampleRate) / symbolRate), samples - start)),
    band: [carrierOffset - halfBand, carrierOffset + halfBand],
    label: miss ?? user,
    comment: miss ? "A burst that was not decoded" : `${delivered} of ${counted(codewords, "codeword")} delivered`,
  };
}

function checkTarget(path: string, { datasets }: Recording, force: boolean | undefined): void {
  if (datasets.some(({ metadata }) => metadata && isSameFile(metadata.file.path, path)))
    throw new KedgeError(`${path} is the recording's own metadata. Give --annotate a new name.`);
  checkFree(path, force);
  try {
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** A sink that writes an annotation for each user heard in each burst, at the end. */
export function annotate(
  name: string,
  recording: Recording,
  link: Link,
  options: { force?: boolean; symbolRate?: number },
) {
  const { force, symbolRate = recording.sampleRate / link.waveform.samplesPerSymbol } = options;
  const path = sigmfPaths(name).meta;
  checkTarget(path, recording, force);
  return defineSink({
    name: "annotate",
    description: "Writes the bursts as SigMF annotations",
    input: ports.codewords,
    settings: z.strictObject({}),
    open(_, { log }) {
      const heard = new Map<string, Heard>();
      return {
        write({ user, sample, miss, carrierOffset, ok }) {
          if (miss === "no-pilot") return;
          // Who sent a burst that was not tried is unknown, so it gets one annotation for all.
          const key = miss ? `${sample}` : `${sample} ${user}`;
          const entry = heard.get(key) ?? { user, sample, miss, carrierOffset, codewords: 0, delivered: 0 };
          entry.codewords++;
          entry.delivered += Number(ok);
          heard.set(key, entry);
        },
        close() {
          const annotations = Array.from(heard.values(), (entry) => annotationOf(entry, link, recording, symbolRate));
          replaceFile(path, annotatedMetadata(recording, annotations));
          const data = recording.datasets[0].file.name;
          const isBeside = existsSync(data) && isSameFile(dirname(resolve(data)), dirname(resolve(path)));
          const advice = isBeside ? "" : ` It opens once it is in one folder with ${data}.`;
          log.info(`Wrote ${counted(annotations.length, "annotation")} to ${path}.${advice}`);
        },
      };
    },
  })({});
}
