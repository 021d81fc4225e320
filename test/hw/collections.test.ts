import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { Header } from "tar/header";
import { expect, test } from "vitest";
import { sigmfSource } from "../../blocks/index.js";
import { receiver } from "../../flowgraphs/index.js";
import { openRecording, readRecording } from "../../hw/index.js";
import { Link } from "../../src/link/link.js";
import { linesOf } from "../support/cli.js";
import { referenceData, tempFolder } from "../support/files.js";
import { runSource } from "../support/running.js";
import { ci8, metadata, numbersOf } from "../support/sigmf.js";

const read = (path) => numbersOf([...readRecording(openRecording(path))]);
const collection = (streams) => JSON.stringify({ collection: { "core:streams": streams } });

/** A recording whose samples are numbered by the radio's own count, plus `base`. */
function antenna(name, counts, base = 0, global = {}) {
  const captures = counts.flatMap((count, start) =>
    count === counts[start - 1] + 1 ? [] : { "core:sample_start": start, "core:global_index": count },
  );
  const data = ci8(counts.map((count) => base + (count % 100)));
  return { [`${name}.sigmf-meta`]: metadata(global, captures), [`${name}.sigmf-data`]: data };
}

const PAIR = { ...antenna("b", [1, 2, 5]), ...antenna("a", [1, 2, 5], 10) };
const PAIR_READ = [
  [1, 2, "-2", 5],
  [11, 12, "-2", 15],
];
const hashOf = (name) => createHash("sha512").update(PAIR[`${name}.sigmf-meta`]).digest("hex");

test.each([
  ["objects", ["b", "a"].map((name) => ({ name, hash: hashOf(name) }))],
  ["pairs", ["b", "a"].map((name) => [name, hashOf(name)])],
  ["file names", ["b.sigmf-meta", "a.sigmf-data"]],
])("a collection that lists its streams as %s gives the antennas in that order", (_, streams) => {
  const at = tempFolder({ ...PAIR, "all.sigmf-collection": collection(streams) });
  expect(read(at("all.sigmf-collection"))).toEqual(PAIR_READ);
  expect(openRecording(at("all")).warnings).toEqual([]);
});

const array = (files, streams = ["a", "b"]) =>
  tempFolder({ ...files, "all.sigmf-collection": collection(streams) })("all.sigmf-collection");

test("antennas that started apart and lost different samples stay aligned", () => {
  const path = array({ ...antenna("a", [1, 2, 3, 6, 7, 8, 9, 10]), ...antenna("b", [2, 3, 4, 5, 6, 7, 9]) });
  const common = [2, 3, "-2", 6, 7, "-1", 9];
  expect(read(path)).toEqual([common, common]);
  expect(openRecording(path).warnings).toEqual([expect.stringMatching(/Left out 3 samples of .*a\.sigmf-data/)]);
});

test("antennas whose counts are unrelated start together", () => {
  expect(read(array({ ...antenna("a", [1, 2, 4]), ...antenna("b", [901, 902, 903, 904]) }))).toEqual([
    [1, 2, "-1", 4],
    [1, 2, "-1", 4],
  ]);
});

test("a stream's metadata that was edited is a warning", () => {
  expect(openRecording(array(PAIR, [{ name: "a", hash: "00" }])).warnings).toEqual([
    expect.stringMatching(/a\.sigmf-meta doesn't match its checksum/),
  ]);
});

test.each([
  [["a", "fast"], /must have the same rate/],
  [["a", "gone"], /Cannot read .*gone\.sigmf-meta/],
  [["a", "../a"], /outside its folder/],
  [["wide", "wide"], /400 channels; the limit is 256/],
  [Array(257).fill("a"), /at most 256/],
  [[], /at least 1/],
])("collection %# is refused", (streams, message) => {
  const odd = {
    ...antenna("fast", [1], 0, { "core:sample_rate": 2e6 }),
    ...antenna("wide", [1], 0, { "core:num_channels": 200 }),
  };
  expect(() => openRecording(array({ ...PAIR, ...odd }, streams))).toThrow(message);
});

test("five dongles decode as one array, across their overflow", async (context) => {
  const folder = referenceData(context, "recordings/five-dongles");
  const source = sigmfSource({ path: `${folder}/capture.sigmf-collection` });
  const { output, counters, warnings } = await runSource(source, (samples) =>
    receiver(samples, Link.load(`${folder}/link.yaml`), { detector: "mmse" }),
  );
  const sent = new Map(linesOf(readFileSync(`${folder}/expected.jsonl`, "utf8")).map((line) => [line.payload, line]));
  const delivered = output.filter(({ ok }) => ok);
  const isRight = ({ payload, sample }) =>
    Math.abs(sent.get(Buffer.from(payload).toString("hex"))?.sample - sample) <= 2;
  expect(delivered.filter((word) => !isRight(word))).toEqual([]);
  expect(delivered.length).toBeGreaterThan(sent.size / 2);
  expect([counters.gaps, counters.lostSamples]).toEqual([1, 580]);
  // Its strongest bursts do reach 0 and 255.
  expect(warnings.filter((warning) => !/clips/.test(warning))).toEqual([]);
});

/** Packed by the system's own tar. */
function archive(files, ...flags) {
  const [from, to] = [tempFolder(files), tempFolder()];
  execFileSync("tar", [...flags, "-cf", to("x.sigmf"), "-C", from(), "."]);
  return to("x.sigmf");
}

const LONG = `${"é".repeat(70)}/${"n".repeat(120)}`;
test.each(["pax", "gnu"])("a %s archive with long names is read in place", async (format) => {
  const sha512 = createHash("sha512")
    .update(ci8([1, 2, 5]))
    .digest("hex");
  const files = { ...antenna(LONG, [1, 2, 5], 0, { "core:sha512": sha512 }), "._x.sigmf-meta": "attributes" };
  const path = archive(files, `--format=${format}`);
  const { output, warnings } = await runSource(sigmfSource({ path }));
  expect([numbersOf(output), warnings]).toEqual([[PAIR_READ[0]], []]);
  expect(read(path.replace(/\.sigmf$/, ""))).toEqual([PAIR_READ[0]]);
  expect(readdirSync(dirname(path))).toEqual(["x.sigmf"]);
});

test("an archive of several recordings needs a collection, or the name of one", () => {
  const files = { ...antenna("b/b", [1, 2, 5]), ...antenna("a/a", [1, 2, 5], 10) };
  expect(read(archive({ ...files, "all.sigmf-collection": collection(["b", "a"]) }))).toEqual(PAIR_READ);
  const path = archive(files);
  expect(() => openRecording(path)).toThrow(/holds 2 recordings.*Name one/);
  expect(read(`${path}/a/a`)).toEqual([PAIR_READ[1]]);
});

function tarOf(members) {
  const blocks = members.flatMap(([path, contents]) => {
    const [header, bytes] = [Buffer.alloc(512), Buffer.from(contents)];
    new Header({ path, size: bytes.length, type: "File" }).encode(header);
    return [header, bytes, Buffer.alloc(-bytes.length & 511)];
  });
  return Buffer.concat(blocks);
}

test("an archive that is cut off gives the samples that it has, with a warning", () => {
  const path = tempFolder({ "x.sigmf": tarOf(Object.entries(antenna("a", [1, 2, 3]))) })("x.sigmf");
  truncateSync(path, 3 * 512 + 4);
  expect(read(path)).toEqual([[1, 2]]);
  expect(openRecording(path).warnings).toEqual([expect.stringMatching(/cut off in the middle of a\.sigmf-data/)]);
});

test("no name in an archive makes Kedge write a file, and no link in one is followed", () => {
  const at = tempFolder({ "outside.bin": ci8([9]) });
  mkdirSync(at("in"));
  const climbing = Object.entries({ ...antenna("../up", [1, 2]), [at("absolute")]: "text" });
  writeFileSync(at("in/x.sigmf"), tarOf(climbing));
  expect(read(at("in/x.sigmf"))).toEqual([[1, 2]]);
  expect(readdirSync(at(), { recursive: true }).sort()).toEqual(["in", "in/x.sigmf", "outside.bin"]);

  const linked = tempFolder({ "a.sigmf-meta": metadata() });
  symlinkSync(at("outside.bin"), linked("a.sigmf-data"));
  execFileSync("tar", ["-cf", at("linked.sigmf"), "-C", linked(), "."]);
  expect(() => openRecording(at("linked.sigmf"))).toThrow(/has no file a\.sigmf-data/);
});

test.each([
  ["compressed", gzipSync(tarOf(Object.entries(PAIR))), /compressed with gzip.*Unpack it first/],
  ["no tar file", "text".repeat(200), /not a SigMF archive/],
  ["of other things", tarOf([["readme", "hello"]]), /holds no SigMF metadata/],
  ["of too many entries", Buffer.alloc(512 * 10_002, tarOf([["empty", ""]])), /over 10000 entries/],
])("an archive that is %s is refused", (_, bytes, message) => {
  expect(() => openRecording(tempFolder({ "x.sigmf": bytes })("x.sigmf"))).toThrow(message);
});
