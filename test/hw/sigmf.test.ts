import { createHash } from "node:crypto";
import { readFileSync, truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { sigmfSource } from "../../blocks/index.js";
import { openRecording, readRecording } from "../../hw/index.js";
import { referenceData, tempFolder } from "../support/files.js";
import { largestDifference } from "../support/numbers.js";
import { runSource } from "../support/running.js";
import { ci8, metadata, numbersOf } from "../support/sigmf.js";
import { joined } from "../support/streams.js";

const recording = (meta, data = "", others = {}) =>
  tempFolder({ "x.sigmf-meta": meta, "x.sigmf-data": data, ...others })("x.sigmf-meta");
const read = (path) => [...readRecording(openRecording(path))];
const sha512 = (bytes) => createHash("sha512").update(bytes).digest("hex");
const SIX = [1, 2, 3, 4, 5, 6];

const TYPES = { f32: "Float32", f64: "Float64", i32: "Int32", i16: "Int16", u32: "Uint32", u16: "Uint16" };
test.each([
  ...Object.entries(TYPES).flatMap(([type, name]) => ["le", "be"].map((order) => [`c${type}_${order}`, name])),
  ["ci8", "Int8"],
  ["cu8", "Uint8"],
])("interleaved %s is split into antennas at full scale 1", (datatype, name) => {
  const bits = Number(/\d+/.exec(name));
  const half = 2 ** (bits - 1);
  const bytes = new DataView(new ArrayBuffer(bits));
  for (const [index, eighths] of [1, 2, 3, 7, -5, -6, -7, -8].entries()) {
    const value = { F: eighths / 8, I: (half * eighths) / 8, U: half + (half * eighths) / 8 }[name[0]];
    bytes[`set${name}`]((index * bits) / 8, value, datatype.endsWith("le"));
  }
  const path = recording(metadata({ "core:datatype": datatype, "core:num_channels": 2 }), bytes);
  // The middle of an unsigned range lies half a step below 2^(bits − 1).
  const expected = [1, -5, 2, -6, 3, -7, 7, -8].map((eighths) => eighths / 8 + (name[0] === "U" ? 0.5 / half : 0));
  expect(largestDifference(joined(read(path)), expected)).toBeLessThan(1e-7);
});

test.each(["x.sigmf-meta", "x.sigmf-data", "x", "x."])("the path may be given as %s", (name) => {
  const at = tempFolder({ "x.sigmf-meta": metadata(), "x.sigmf-data": ci8(SIX) });
  expect(numbersOf(read(at(name)))).toEqual([SIX]);
});

const at = (start, fields) => ({ "core:sample_start": start, ...fields });
const index = (global) => ({ "core:global_index": global });
const time = (seconds) => ({ "core:datetime": `2025-01-01T00:00:${seconds}Z` });
test.each([
  ["a jump in the count", {}, [at(0, index(50)), at(2, index(55)), at(4, index(57))], [1, 2, "-3", 3, 4, 5, 6]],
  ["captures out of order", {}, [at(4, index(9)), at(0)], [1, 2, 3, 4, "-5", 5, 6]],
  ["a count that starts again", {}, [at(0, index(50)), at(3, index(0))], [1, 2, 3, "-0", 4, 5, 6]],
  ["an offset", { "core:offset": 70 }, [at(70, index(0)), at(71, index(3))], [1, "-2", 2, 3, 4, 5, 6]],
  ["retuning", {}, [0, 1, 2].map((n) => at(n, { "core:frequency": n >> 1 })), [1, 2, "-0", 3, 4, 5, 6]],
  ["a pause", { "core:sample_rate": 10 }, [at(0, time("00.1")), at(2, time("01.3"))], [1, 2, "-10", 3, 4, 5, 6]],
  ["a clock's jitter", {}, [at(0, time("00.100")), at(2, time("00.110"))], SIX],
  ["times in whole seconds", {}, [at(0, time("00")), at(2, time("01"))], SIX],
])("captures with %s give the right gaps", (_, global, captures, expected) => {
  expect(numbersOf(read(recording(metadata(global, captures), ci8(SIX))))).toEqual([expected]);
});

test("headers and a trailer in a dataset of another name are skipped", () => {
  const captures = [at(0, { "core:header_bytes": 3 }), at(1), at(4, { "core:header_bytes": 1 })];
  const data = Buffer.concat(["HDR", ci8([1, 2, 3, 4]), "h", ci8([5, 6]), "TRAIL"].map((part) => Buffer.from(part)));
  const meta = metadata({ "core:dataset": "raw file.bin", "core:trailing_bytes": 5 }, captures);
  const path = recording(meta, "", { "raw file.bin": data });
  expect(numbersOf(read(path))).toEqual([SIX]);
  expect(openRecording(path).warnings).toEqual([]);
});

test.each([
  ["no captures, annotations or version", '{"global":{"core:datatype":"ci8","core:sample_rate":1e6}}'],
  ["no sample_start, and a number for a date", metadata({}, [{ "core:datetime": 4042322160 }])],
  ["one capture that isn't in a list", metadata({}, at(0))],
  [
    "NaN and trailing commas",
    metadata({ note: '",]' }, [at(0)], ["?"]).replace('"?"', '{ "snr": [NaN, -Infinity], },'),
  ],
  ["a byte-order mark", `\ufeff${metadata()}`],
  ["UTF-16", Buffer.from(`\ufeff${metadata()}`, "utf16le")],
  ["numbers in quotes", metadata({ "core:sample_rate": "1e6", "core:num_channels": "1" }, [at("0")])],
  ["nulls and blanks", metadata({ "core:num_channels": null, "core:dataset": null, "core:sha512": "" }, null)],
  ["a byte order on single bytes, in capitals", metadata({ "core:datatype": "CI8_LE" })],
  ["the dataset's name from before it was renamed", metadata({ "core:dataset": "old.sigmf-data" })],
])("metadata with %s reads the same", async (_, meta) => {
  const { output, warnings } = await runSource(sigmfSource({ path: recording(meta, ci8(SIX)) }));
  expect([numbersOf(output), output[0].sampleRate, warnings]).toEqual([[SIX], 1e6, []]);
});

test.each([
  [metadata({ "core:datatype": "ci16_le" }), 1, /2 bytes are left out/],
  [metadata({ "core:datatype": "ci16", "core:trailing_bytes": 2 }), 1, /no byte order.*ci16_le/],
  [metadata({}, [at(0), at(9)]), 3, /ends at sample 3, before its capture at 9/],
  [metadata({ "core:sha512": sha512("other") }), 3, /x\.sigmf-data doesn't match its core:sha512/],
])("%s is read with a warning", async (meta, samples, warning) => {
  const { counters, warnings } = await runSource(sigmfSource({ path: recording(meta, "abcdef") }));
  expect([counters.samples, warnings]).toEqual([samples, [expect.stringMatching(warning)]]);
});

test("a long recording's checksum is verified on a thread of its own, unless that is turned off", async () => {
  const data = Buffer.alloc(9 * 2 ** 20 + 16, "samples");
  const global = { "core:datatype": "cf64_le", "core:sha512": sha512(data).toUpperCase() };
  const path = recording(metadata(global), data);
  const warningsWith = async (checksum) => (await runSource(sigmfSource({ path, checksum }), () => {})).warnings;
  expect(await warningsWith(true)).toEqual([]);
  truncateSync(path.replace("-meta", "-data"), data.length - 16);
  expect(await warningsWith(true)).toEqual([expect.stringMatching(/doesn't match/)]);
  expect(await warningsWith(false)).toEqual([]);
});

test.each([
  [metadata({ "core:datatype": "rf32_le" }), /x\.sigmf-meta: rf32_le is real-valued/],
  [metadata({ "core:datatype": "cf32_el" }), /Did you mean "cf32_le"/],
  [metadata({ "core:datatype": undefined }), /core:datatype.*This is missing/],
  [metadata({ "core:sample_rate": undefined }), /gives no core:sample_rate\. Give the rate with --rate/],
  [metadata({ "core:sample_rate": 0 }), /gives no core:sample_rate/],
  [metadata({ "core:num_channels": 1e9 }), /must be at most 256/],
  [metadata({ "core:dataset": "../x.sigmf-data" }), /outside its folder/],
  [metadata({ "core:dataset": "C:\\x.bin" }), /outside its folder/],
  [metadata({}, [{}, {}]), /captures\[1\] has no core:sample_start/],
  ["{", /not valid JSON/],
])("the metadata %s is refused", (meta, message) => {
  expect(() => openRecording(recording(meta))).toThrow(message);
});

test("metadata that has no samples, or is too large, says so", () => {
  const path = tempFolder({ "x.sigmf-meta": metadata({ "core:metadata_only": true }) })("x.sigmf-meta");
  expect(() => openRecording(path)).toThrow(/is metadata only/);
  truncateSync(path, 2 ** 30);
  expect(() => openRecording(path)).toThrow(/is over 64 MiB/);
});

test("other tools' recordings open", async (context) => {
  const folder = referenceData(context, "public/sigmf");
  const beacon = await runSource(sigmfSource({ path: `${folder}/V16-beacon-NB-IoT-uplink` }));
  expect([beacon.counters, beacon.output[0].sampleRate, beacon.warnings]).toEqual([{ samples: 512_000 }, 640e3, []]);
  expect(() => openRecording(`${folder}/0x0`)).toThrow(/--rate/);
  expect(openRecording(`${folder}/0x0`, { rate: 1e3 })).toMatchObject({ samples: 1700, gaps: [], warnings: [] });
  expect(() => openRecording(`${folder}/sigmf_logo`)).toThrow(/ri16_le is real-valued/);
  for (const [name, sampleRate] of Object.entries({ "30720KSPS_dl_signal": 30.72e6, generated: 2e6 })) {
    const path = recording(readFileSync(`${folder}/${name}.sigmf-meta`), Buffer.alloc(80));
    expect(openRecording(path)).toMatchObject({ sampleRate, samples: 10, warnings: [] });
  }
});
