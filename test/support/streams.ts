import { from, lastValueFrom, toArray } from "rxjs";
import { emulator, transmitter } from "../../blocks/index.js";
import { chunkOf } from "../../src/dsp/stream.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { testPattern } from "../../src/link/test-pattern.js";

/** Everything that comes out when messages, or a source, pass through some blocks. */
export function collect(input, ...blocks) {
  return lastValueFrom(from(input).pipe(...blocks, toArray()));
}

/** The samples of a link's users sending the test pattern through the emulator. */
export function onAir(link, channel, sending = {}) {
  return collect(transmitter({ link, bursts: 10, ...sending }), emulator(channel));
}

/** All of a stream's chunks, end to end. */
export function joined(events) {
  const chunks = events.filter(({ kind }) => kind === "chunk").map(({ samples }) => samples);
  const all = ComplexMatrix.zeros(
    chunks[0].rows,
    chunks.reduce((sum, { columns }) => sum + columns, 0),
  );
  let first = 0;
  for (const chunk of chunks) {
    all.slice(first, chunk.columns).copyFrom(chunk);
    first += chunk.columns;
  }
  return all;
}

/** Samples as chunks of these sizes, over and over, with gaps before the given indices. */
export function chunked(samples, sizes, { gaps = [], first = 0, sampleRate = 1e6 } = {}) {
  const events = [];
  for (let start = 0, turn = 0; start < samples.columns; turn++) {
    if (gaps.includes(start)) events.push({ kind: "gap", start: first + start, lost: 100 });
    const end = Math.min(start + sizes[turn % sizes.length], samples.columns, ...gaps.filter((gap) => gap > start));
    events.push(chunkOf(samples.slice(start, end - start).clone(), first + start, sampleRate));
    start = end;
  }
  return events;
}

/** How many different test-pattern payloads were delivered, to one user or to all, and how many others. */
export function score(link, codewords, bursts, only) {
  const key = (name, payload) => `${name} ${Buffer.from(payload).toString("hex")}`;
  const users = link.users.filter(({ name }) => only === undefined || name === only);
  const waiting = new Set(
    users.flatMap(({ name, signature, coding }) =>
      Array.from({ length: bursts * coding.codewords }, (_, n) =>
        key(name, testPattern(signature, n, coding.payloadBytes)),
      ),
    ),
  );
  const sent = waiting.size;
  const accepted = codewords.filter(({ ok, user }) => ok && (only === undefined || user === only));
  const wrong = accepted.filter(({ user, payload }) => !waiting.delete(key(user, payload))).length;
  return { sent, lost: waiting.size, wrong };
}
