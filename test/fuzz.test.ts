// Whatever a file holds, a parser either gives something consistent or throws a KedgeError.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { asArray } from "../hw/combine.js";
import { eventEncoder, readEventLog } from "../hw/event-log.js";
import { openRecording, readRecording } from "../hw/index.js";
import { KedgeError } from "../src/config/errors.js";
import { parseAlist } from "../src/fec/alist.js";
import { parseQc } from "../src/fec/qc.js";
import { Link } from "../src/link/link.js";
import { tempFolder } from "./support/files.js";
import { linkContents } from "./support/links.js";
import { ci8, metadata, numbersOf } from "./support/sigmf.js";

/** Both outcomes must turn up, or the inputs test nothing. */
async function fuzz(inputs, check, numRuns = 300) {
  const outcomes = new Set();
  async function attempt(input) {
    try {
      await check(input);
      outcomes.add("read");
    } catch (error) {
      if (!(error instanceof KedgeError)) throw error;
      outcomes.add("refused");
    }
  }
  await fc.assert(fc.asyncProperty(inputs, attempt), { seed: 1, numRuns });
  expect(outcomes.size).toBe(2);
}

/** The items with a few of them replaced, removed or added. */
const edited = (items, item) =>
  fc
    .array(fc.tuple(fc.noBias(fc.nat(items.length - 1)), fc.nat(1), fc.array(item, { maxLength: 1 })), { maxLength: 3 })
    .map((edits) => edits.reduce((list, [at, removed, added]) => list.toSpliced(at, removed, ...added), [...items]));
const damaged = (bytes) => edited(bytes, fc.noBias(fc.nat(255))).map((list) => Buffer.from(list));

const oddValue = fc.oneof(
  fc.integer({ min: -2, max: 12 }),
  fc.constantFrom(1e300, 2 ** 53, 0.5, "", "3", null, undefined),
  fc.jsonValue({ maxDepth: 1 }),
);
const pathsIn = (value) =>
  Object.entries(typeof value === "object" ? value : {}).flatMap(([key, inner]) => [
    [key],
    ...pathsIn(inner).map((path) => [key, ...path]),
  ]);

/** The document with one value replaced. */
const altered = (document) =>
  fc.tuple(fc.constantFrom(...pathsIn(document)), oddValue).map(([path, value]) => {
    const copy = structuredClone(document);
    path.slice(0, -1).reduce((inner, key) => inner[key], copy)[path.at(-1)] = value;
    return copy;
  });

test.each([
  ["alist", parseAlist, "4 2 \n 2 3 \n 2 1 1 2 \n 3 3 \n 1 2 \n 1 0 \n 2 0 \n 1 2 \n 1 2 4 \n 1 3 4"],
  ["alist without weights or rows", parseAlist, "4 2 \n 2 3 \n 1 2 \n 1 \n 2 \n 1 2"],
  [".qc", parseQc, "3 2 3 \n 0 1 -1 \n 2 -1 0"],
])("%s", async (_, parse, text) => {
  const word = fc.oneof(fc.integer({ min: -2, max: 6 }), fc.constantFrom("\n", "#", "x", "9".repeat(400), 40_000));
  function check(words) {
    const { length, checks } = parse(words.join(" "));
    for (const bits of checks) {
      expect(bits.filter((bit) => !(Number.isInteger(bit) && bit >= 0 && bit < length))).toEqual([]);
      expect(new Set(bits).size).toBe(bits.length);
    }
  }
  await fuzz(edited(text.split(" "), word), check, 1500);
});

function readsInOrder(path) {
  const recording = openRecording(path);
  let next = 0;
  for (const { start, samples, lost = 0 } of readRecording(recording)) {
    expect([start, Number.isSafeInteger(lost) && lost >= 0]).toEqual([next, true]);
    next += samples?.columns ?? 0;
  }
  expect(next).toBe(recording.samples);
}

const capture = (n) => ({
  "core:sample_start": 4 * n,
  "core:global_index": 9 * n,
  "core:header_bytes": 2,
  "core:frequency": 1,
  "core:datetime": "2025-01-01T00:00:00Z",
});
const GLOBAL = { "core:num_channels": 1, "core:offset": 0, "core:trailing_bytes": 2, "core:dataset": "x.sigmf-data" };
const FILES = {
  "x.sigmf-meta": metadata(GLOBAL, [0, 1, 2].map(capture)),
  "x.sigmf-data": Buffer.alloc(40, 1),
  "x.sigmf-collection": JSON.stringify({ collection: { "core:streams": [{ name: "x", hash: "" }, ["x", ""]] } }),
};

test.each(["x.sigmf-meta", "x.sigmf-collection"])("%s", async (name) => {
  const at = tempFolder(FILES);
  await fuzz(altered(JSON.parse(FILES[name])), (document) => {
    writeFileSync(at(name), JSON.stringify(document));
    readsInOrder(at("x.sigmf-collection"));
  });
});

test("archives", async () => {
  const at = tempFolder(FILES);
  const tar = execFileSync("tar", ["--format=pax", "-b1", "-cf", "-", "-C", at(), "x.sigmf-meta", "x.sigmf-data"]);
  await fuzz(damaged(tar), (bytes) => {
    writeFileSync(at("y.sigmf"), bytes);
    readsInOrder(at("y.sigmf"));
  });
});

test("event logs", async () => {
  const at = tempFolder();
  const { header, encode } = eventEncoder();
  const codeword = { user: "a", sample: 500, codeword: 0, ok: true, payload: Uint8Array.of(1, 2), sinr: 0.1 };
  const log = Buffer.concat([
    header,
    encode({ event: "codeword", codeword }),
    encode({ event: "end", counters: { n: 1 } }),
  ]);
  await fuzz(damaged(log), async (bytes) => {
    writeFileSync(at("log"), bytes);
    for await (const { event } of readEventLog(at("log"), () => {})) expect(["codeword", "end"]).toContain(event);
  });
});

test("links", async () => {
  const contents = linkContents({ pilots: [1, 2], frame: { code: { kind: "ldpc", n: 64, k: 40 } } });
  await fuzz(altered(contents), (document) => expect(new Link(document).burstSymbols).toBeGreaterThan(8));
});

test("antennas with any gaps give just the instants that all of them have", () => {
  const at = tempFolder();
  const counts = fc.subarray([...Array(16).keys()]).map((kept) => [...kept, 16]);
  function check(antennas) {
    const recordings = antennas.map((kept, index) => {
      const captures = kept.map((count, start) => ({ "core:sample_start": start, "core:global_index": count }));
      writeFileSync(at(`${index}.sigmf-meta`), metadata({}, captures));
      writeFileSync(at(`${index}.sigmf-data`), ci8(kept));
      return openRecording(at(`${index}`));
    });
    const common = antennas[0].filter((count) => antennas.every((kept) => kept.includes(count)));
    const row = common.flatMap((count, t) =>
      count > common[t - 1] + 1 ? [`-${count - common[t - 1] - 1}`, count] : count,
    );
    expect(numbersOf([...readRecording(asArray(recordings))])).toEqual(antennas.map(() => row));
  }
  fc.assert(fc.property(fc.array(counts, { minLength: 1, maxLength: 3 }), check), { seed: 1 });
});
