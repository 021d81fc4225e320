// Codewords as a few flat arrays. Cloning the objects between threads, or packing them as MessagePack, would take a
// tenth of a worker's time.
import type { Codeword } from "../receive/codeword.js";
import type { Miss } from "../receive/reception.js";

export interface PackedCodewords {
  /** How many there are in each burst. */
  readonly counts: number[];
  /** Each one's fields in turn. A text is its place in `texts`, and an array is its length. */
  readonly fields: Float64Array;
  readonly texts: string[];
  readonly bytes: Uint8Array;
  readonly points: Float32Array;
}

/** Stands for a field that is not set. No real value is this low. */
const UNSET = -Number.MAX_VALUE;
const FIELDS = 11;

function joined<Values extends Uint8Array | Float32Array>(parts: Values[], Type: new (length: number) => Values) {
  const all = new Type(parts.reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for (const part of parts) {
    all.set(part, filled);
    filled += part.length;
  }
  return all;
}

export function packCodewords(bursts: readonly Codeword[][]): PackedCodewords {
  const counts = bursts.map(({ length }) => length);
  const fields = new Float64Array(FIELDS * counts.reduce((sum, count) => sum + count, 0));
  const [texts, messages, constellations]: [string[], Uint8Array[], Float32Array[]] = [[], [], []];
  let filled = 0;
  function put(value = UNSET): void {
    fields[filled++] = value;
  }
  function putText(text: string | undefined): void {
    if (text !== undefined && !texts.includes(text)) texts.push(text);
    put(text === undefined ? text : texts.indexOf(text));
  }
  for (const codewords of bursts) {
    for (const word of codewords) {
      const message = word.payload ?? word.guess;
      if (message) messages.push(message);
      if (word.constellation) constellations.push(word.constellation);
      put(Number(word.ok));
      put(message?.length);
      put(word.constellation?.length);
      putText(word.user);
      put(word.sample);
      put(word.codeword);
      putText(word.miss);
      putText(word.detector);
      put(word.sinr);
      put(word.carrierOffset);
      put(word.iterations);
    }
  }
  return { counts, fields, texts, bytes: joined(messages, Uint8Array), points: joined(constellations, Float32Array) };
}

export function unpackCodewords({ counts, fields, texts, bytes, points }: PackedCodewords): Codeword[][] {
  let [at, bytesTaken, pointsTaken] = [0, 0, 0];
  const take = () => fields[at++];
  function takeIfSet(): number | undefined {
    const value = take();
    return value === UNSET ? undefined : value;
  }
  function takeText(): string | undefined {
    const place = takeIfSet();
    return place === undefined ? place : texts[place];
  }
  function takeCodeword(): Codeword {
    const [ok, byteCount, pointCount] = [take() === 1, takeIfSet(), takeIfSet()];
    const message = byteCount === undefined ? undefined : bytes.slice(bytesTaken, bytesTaken + byteCount);
    const constellation = pointCount === undefined ? undefined : points.slice(pointsTaken, pointsTaken + pointCount);
    bytesTaken += byteCount ?? 0;
    pointsTaken += pointCount ?? 0;
    return {
      user: texts[take()],
      sample: take(),
      codeword: take(),
      ok,
      payload: ok ? message : undefined,
      guess: ok ? undefined : message,
      miss: takeText() as Miss | undefined,
      detector: takeText(),
      sinr: takeIfSet(),
      carrierOffset: takeIfSet(),
      iterations: takeIfSet(),
      constellation,
    } satisfies Record<Exclude<keyof Codeword, "latency">, unknown>;
  }
  return counts.map((count) => {
    const codewords: Codeword[] = [];
    while (codewords.length < count) codewords.push(takeCodeword());
    return codewords;
  });
}
