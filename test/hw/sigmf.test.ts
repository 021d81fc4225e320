import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sigmfSink, sigmfSource } from "../../blocks/index.js";
import { openSigmf } from "../../hw/index.js";
import { Random } from "../../src/dsp/random.js";
import { tempFolder } from "../support/files.js";
import { complexNoise, largestDifference } from "../support/numbers.js";
import { chunked, collect, joined } from "../support/streams.js";

function recording(global, data = "") {
  const meta = JSON.stringify({ global: { "core:sample_rate": 1e6, ...global } });
  return tempFolder({ "x.sigmf-meta": meta, "x.sigmf-data": data })("x.sigmf-meta");
}

test.each([
  ["cf32_le", Float32Array, 1 / 8],
  ["ci16_le", Int16Array, 4096],
  ["ci8", Int8Array, 16],
])("interleaved %s is split into antennas at full scale 1", async (datatype, Values, unit) => {
  const values = Values.from([1, 2, 3, 4, -5, -6, -7, -8], (value) => value * unit);
  const path = recording({ "core:datatype": datatype, "core:num_channels": 2 }, Buffer.from(values.buffer));
  const expected = [1, -5, 2, -6, 3, -7, 4, -8].map((value) => value / 8);
  expect(largestDifference(joined(await collect(sigmfSource({ path }))), expected)).toBe(0);
});

test("what is written reads back, in chunks, with its rate and its gaps", async () => {
  const path = tempFolder()("x.sigmf-meta");
  const samples = complexNoise(new Random(1), 3, 30_000);
  await collect(chunked(samples, [777], { gaps: [5000, 5001], sampleRate: 48e3 }), sigmfSink({ path }));
  const events = await collect(sigmfSource({ path }));
  expect(largestDifference(joined(events), samples)).toBe(0);
  expect(events.filter(({ kind }) => kind === "gap")).toEqual(
    [5000, 5001].map((start) => ({ kind: "gap", start, lost: 100 })),
  );
  expect(events[0].sampleRate).toBe(48e3);
  expect(Math.max(...events.map((event) => event.samples?.columns ?? 0))).toBeLessThan(10_000);
});

test("a recording is replaced only by force", async () => {
  const path = recording({ "core:datatype": "ci8" }, "abcd");
  expect(() => sigmfSink({ path })).toThrow(/already exists/);
  await collect(chunked(complexNoise(new Random(1), 1, 5), [5]), sigmfSink({ path, force: true }));
  expect(JSON.parse(readFileSync(path, "utf8")).global["core:datatype"]).toBe("cf32_le");
});

test("a cut-off last sample is a warning", () => {
  expect(openSigmf(recording({ "core:datatype": "ci16_le" }, "abcdef"))).toMatchObject({
    samples: 1,
    warnings: [expect.stringMatching(/2 bytes are left out/)],
  });
});

test.each([
  [{ "core:datatype": "rf32_le" }, /real-valued/],
  [{ "core:datatype": "cf32_el" }, /Did you mean "cf32_le"/],
  [{}, /core:datatype.*This is missing/],
  [{ "core:datatype": "ci8", "core:sample_rate": undefined }, /gives no core:sample_rate/],
])("the metadata %j is refused", (global, message) => {
  expect(() => openSigmf(recording(global))).toThrow(message);
});
