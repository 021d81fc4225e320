// What a recording's captures say of where its samples lie, and of those that are missing.
import { KedgeError } from "../../src/config/errors.js";
import type { Gap } from "../../src/dsp/stream.js";
import type { Segment } from "../recording.js";
import type { Capture, Metadata } from "./metadata.js";

/** Capture times mostly come from the host's clock, so a smaller jump than this is jitter. In seconds. */
const CLOCK_JITTER = 0.05;

export type PlacedCapture = Capture & { readonly start: number };

/** The index of the file's first sample. It should be core:offset, but some tools count from 0 whatever that is. */
export function originOf({ global, captures }: Metadata): number {
  const offset = global["core:offset"] ?? 0;
  return captures.every((capture) => (capture["core:sample_start"] ?? offset) >= offset) ? offset : 0;
}

/** The captures in rising order, each with the index of its first sample within the file. */
export function placeCaptures(name: string, metadata: Metadata): PlacedCapture[] {
  const { captures } = metadata;
  const unplaced = captures.findIndex((capture, index) => index > 0 && capture["core:sample_start"] === undefined);
  if (unplaced > 0) throw new KedgeError(`${name}: captures[${unplaced}] has no core:sample_start to say where it is.`);
  const origin = originOf(metadata);
  return captures
    .map((capture) => ({ ...capture, start: (capture["core:sample_start"] ?? origin) - origin }))
    .sort((a, b) => a.start - b.start);
}

/** Lays out `size` bytes as samples of `step` bytes, around the captures' headers. `spare` bytes are left over. */
export function layOut(captures: readonly PlacedCapture[], size: number, step: number) {
  const segments: Segment[] = [];
  let samples = 0;
  let position = 0;
  const headed = captures.filter((capture) => capture["core:header_bytes"]);
  for (const next of [...headed, undefined]) {
    const wanted = (next?.start ?? Infinity) - samples;
    const count = Math.min(wanted, Math.floor(Math.max(0, size - position) / step));
    if (count > 0) segments.push({ start: samples, ownStart: samples, count, position });
    samples += count;
    position += count * step;
    if (count < wanted) break;
    position += next?.["core:header_bytes"] ?? 0;
  }
  return { segments, samples, spare: Math.max(0, size - position) };
}

/** The seconds by which the time between two captures exceeds what their samples fill, if that is beyond doubt. */
function pauseBetween(last: PlacedCapture, next: PlacedCapture, sampleRate: number): number {
  const times = [last["core:datetime"] ?? "", next["core:datetime"] ?? ""];
  const filled = (next.start - last.start) / sampleRate;
  const pause = (Date.parse(times[1]) - Date.parse(times[0])) / 1000 - filled;
  const rounding = times.some((time) => /\.\d*[1-9]/.test(time)) ? 0 : 1;
  // The radio's clock may also run 100 ppm apart from the host's.
  return pause > CLOCK_JITTER + rounding + 1e-4 * filled ? pause : 0;
}

/**
 * The stream breaks where the radio's own count jumps, where it is retuned or, lacking a count, where the time jumps.
 * Only with `estimate` does a jump in time count as lost samples: it is too rough to align antennas by.
 */
export function gapsOf(captures: readonly PlacedCapture[], sampleRate: number, estimate: boolean): Gap[] {
  const gaps: Gap[] = [];
  let ahead = 0;
  let frequency: number | undefined;
  for (const [index, capture] of captures.entries()) {
    const { start, "core:global_index": global, "core:frequency": tuned = frequency } = capture;
    const jump = global === undefined ? 0 : Math.round(global) - start - ahead;
    if (index > 0) {
      const pause = global === undefined ? pauseBetween(captures[index - 1], capture, sampleRate) : 0;
      const lost = Math.max(0, jump) + (estimate && pause > 0 ? Math.round(pause * sampleRate) : 0);
      if (jump !== 0 || pause > 0 || tuned !== (frequency ?? tuned)) gaps.push({ kind: "gap", start, lost });
    }
    ahead += jump;
    frequency = tuned;
  }
  return gaps;
}
