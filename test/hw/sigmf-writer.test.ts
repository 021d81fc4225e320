import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { sigmfSink, sigmfSource } from "../../blocks/index.js";
import { openRecording, SigmfWriter } from "../../hw/index.js";
import { Random } from "../../src/dsp/random.js";
import { startKedge } from "../support/cli.js";
import { tempFolder } from "../support/files.js";
import { complexNoise, largestDifference } from "../support/numbers.js";
import { KEDGE, SHARED_PILOT_LINK } from "../support/paths.js";
import { metadata, schemaErrors } from "../support/sigmf.js";
import { chunked, collect, joined } from "../support/streams.js";

const noise = (rows, columns) => complexNoise(new Random(1), rows, columns);
const jsonOf = (path) => JSON.parse(readFileSync(path, "utf8"));

test("what is written reads back, in chunks, with its rate and its gaps", async () => {
  const path = tempFolder()("x.sigmf-meta");
  const samples = noise(3, 60_000);
  const last = { kind: "gap", start: 60_000, lost: 100 };
  await collect([...chunked(samples, [777], { gaps: [5000, 5001], sampleRate: 48e3 }), last], sigmfSink({ path }));
  const events = await collect(sigmfSource({ path }));
  expect(largestDifference(joined(events), samples)).toBe(0);
  expect(events.filter(({ kind }) => kind === "gap")).toEqual(
    [5000, 5001, 60_000].map((start) => ({ kind: "gap", start, lost: 100 })),
  );
  expect(events[0].sampleRate).toBe(48e3);
  expect(Math.max(...events.map((event) => event.samples?.columns ?? 0))).toBeLessThan(40_000);
});

test("every one of very many gaps is recorded", async () => {
  const path = tempFolder()("x");
  const gaps = Array.from({ length: 400 }, (_, index) => index + 1);
  await collect(chunked(noise(1, 401), [1], { gaps }), sigmfSink({ path }));
  expect(openRecording(path).gaps.map(({ start }) => start)).toEqual(gaps);
});

test("the metadata holds what it was told, and passes the official schema", async (context) => {
  const path = tempFolder()("x.sigmf-meta");
  const told = {
    frequency: "915M",
    hardware: "Two dongles",
    startTime: "2025-03-01T13:00:00+01:00",
    description: "\n",
  };
  await collect(chunked(noise(2, 50), [20], { gaps: [30] }), sigmfSink({ path, ...told }));
  expect(jsonOf(path)).toMatchObject({
    global: { "core:hw": "Two dongles", "core:description": "\n" },
    captures: [
      { "core:frequency": 915e6, "core:datetime": "2025-03-01T12:00:00.000Z" },
      { "core:frequency": 915e6, "core:sample_start": 30, "core:global_index": 130 },
    ],
  });
  expect(() => sigmfSink({ path, force: true, startTime: "noon" })).toThrow(/start time must be/);
  expect(schemaErrors(context, path)).toEqual([]);
  writeFileSync(path, metadata());
  expect(schemaErrors(context, path)).toMatchObject([{ params: { missingProperty: "core:version" } }]);
});

test.each(["x.sigmf-meta", "x.sigmf-data"])("%s is replaced only by force", async (name) => {
  const at = tempFolder({ [name]: "precious" });
  expect(() => sigmfSink({ path: at("x") })).toThrow(/already exists.*--force/);
  await collect(chunked(noise(1, 5), [5]), sigmfSink({ path: at("x"), force: true }));
  expect(openRecording(at("x")).samples).toBe(5);
});

test("a recording opens, with its gaps, while it is still being written", () => {
  const path = tempFolder()("x");
  const writer = new SigmfWriter(path);
  for (const event of chunked(noise(1, 50), [20], { gaps: [30] })) writer.write(event);
  expect(openRecording(path)).toMatchObject({ samples: 50, gaps: [{ start: 30, lost: 100 }] });
  writer.close();
});

const ENDLESS = ["transmit", "--link", SHARED_PILOT_LINK, "--bursts", "1e9", "--output"];

test("after kill -9, what was written opens", async () => {
  const at = tempFolder();
  const { child, done } = startKedge([...ENDLESS, at("x")]);
  await vi.waitUntil(() => statSync(at("x.sigmf-data"), { throwIfNoEntry: false })?.size > 1e5, { timeout: 30_000 });
  child.kill("SIGKILL");
  await done;
  expect(openRecording(at("x")).samples).toBeGreaterThan(4000);
});

test("when there is no more room, that is said, and what was written opens", () => {
  const at = tempFolder();
  // A limit on the size of files fails a write half way, as a full disk does.
  const limited = ["-c", 'ulimit -f 200; exec "$@"', "sh", process.execPath, KEDGE];
  const { status, stderr } = spawnSync("sh", [...limited, ...ENDLESS, at("x")], { encoding: "utf8" });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^error: .*Cannot write .*x\.sigmf-data: file too large/),
  ]);
  const { samples, warnings } = openRecording(at("x"));
  expect([samples > 1000, warnings]).toEqual([true, []]);
  expect(readdirSync(at()).sort()).toEqual(["x.sigmf-data", "x.sigmf-meta"]);
});
