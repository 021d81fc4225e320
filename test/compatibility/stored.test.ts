// What release 0.1 wrote or read, which every later one must open whole. Never make these fixtures anew: add a folder.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { eventLogSource, sigmfSource } from "../../blocks/index.js";
import { loadGraph, receiver } from "../../flowgraphs/index.js";
import { openRecording } from "../../hw/index.js";
import { Link } from "../../src/index.js";
import { loadScenario } from "../../src/lab/plan.js";
import { kedge, linesOf } from "../support/cli.js";
import { tempFolder } from "../support/files.js";
import { fromRoot } from "../support/paths.js";
import { runSource } from "../support/running.js";

const stored = (name = "") => fromRoot(`test/fixtures/stored/0.1/${name}`);
const read = (path) => readFileSync(path, "utf8");
const storedLines = linesOf(read(stored("codewords.jsonl")));
/** A later receiver may estimate otherwise. */
const verdicts = (lines) =>
  lines.map(({ user, sample, codeword, ok, payload, miss }) => ({ user, sample, codeword, ok, payload, miss }));

function copy() {
  const at = tempFolder();
  cpSync(stored(), at(), { recursive: true });
  return at;
}

async function textsIn(recording, link) {
  const { output } = await runSource(sigmfSource({ path: stored(recording) }), (samples) =>
    receiver(samples, Link.load(stored(link)), { workers: 1 }),
  );
  return output.filter(({ ok }) => ok).map(({ payload }) => Buffer.from(payload).toString().replaceAll("\0", ""));
}

test("the links have their values, and decode their recordings under every code family and both waveforms", async () => {
  expect(Link.load(stored("link.yaml")).description).toMatchObject({
    rate: 250_000,
    waveform: { samplesPerSymbol: 2, rolloff: 0.25, maxCarrierOffset: 300 },
    frame: { pilotSymbols: 32, codewords: 1, modulation: "qpsk", crc: 24 },
  });
  expect(Link.load(stored("ofdm-link.yaml")).description).toMatchObject({
    rate: 960_000,
    waveform: { fftSize: 64, cyclicPrefix: 8, subcarriers: 32, tileWidth: 16, pilotSpacing: 2, maxCarrierOffset: 1000 },
  });
  expect(await textsIn("recording", "link.yaml")).toEqual(["grow", "pola", "reed", "conv", "turb", "file"]);
  expect(await textsIn("ofdm-recording", "ofdm-link.yaml")).toEqual(["on subcarriers"]);
});

test.each(["recording", "annotations"])("%s.sigmf-meta has its samples and its gap", (name) => {
  const gaps = [{ start: 320, lost: 1000 }];
  const whole = { channels: 8, sampleRate: 250_000, samples: 512, gaps, warnings: [] };
  expect(openRecording(stored(`${name}.sigmf-meta`))).toMatchObject(whole);
});

test("annotating an annotated recording keeps all that it said, and prints the stored verdicts", async () => {
  const at = copy();
  const { stdout } = await kedge(["decode", "annotations", "--link", "link.yaml", "--annotate", "again"], {
    cwd: at(),
  });
  const [before, after] = ["annotations", "again"].map((name) => JSON.parse(read(at(`${name}.sigmf-meta`))));
  const { "core:version": _, ...global } = before.global;
  expect(after).toMatchObject({
    global,
    captures: before.captures,
    annotations: expect.arrayContaining(before.annotations),
  });
  expect(verdicts(linesOf(stdout))).toEqual(verdicts(storedLines));
});

test("the graph runs, with its own block", async () => {
  const at = copy();
  expect(await (await loadGraph(at("graph.yaml"))).run()).toMatchObject({ samples: 512, bursts: 2, lostSamples: 1000 });
  expect(read(at("turbo.bin"))).toBe("turb");
  expect(linesOf(read(at("all.jsonl")))[0]).toMatchObject({ user: "grown", detector: "mmse", payload: "67726f7700" });
});

test("the event log gives the stored JSON lines, its constellations and its totals", async () => {
  expect(linesOf((await kedge(["events", stored("run.events")])).stdout)).toMatchObject(storedLines);
  const { output, counters, warnings } = await runSource(eventLogSource({ path: stored("run.events") }));
  expect(output[0].constellation).toHaveLength(128);
  expect(counters).toEqual({ samples: 512, gaps: 1, lostSamples: 1000, bursts: 2, cutBursts: 1 });
  expect(warnings).toEqual([]);
});

test("the scenario has its values", () => {
  const { labels, points } = loadScenario(stored("scenario.yaml"));
  expect(labels).toEqual(["mf", "box only"]);
  const pointAt = (snr) => ({
    case: "weak",
    setup: {
      seed: 3,
      users: [{ power: 1 }, { power: 0.2, listed: false }, { count: 2, pilot: "none" }],
      channel: { antennas: 4, snr, fading: "rician", ricianFactor: 3, correlation: 0.2 },
    },
    receivers: [{ decoderIterations: 20 }, { detector: "joint-qp", anchor: "box" }],
  });
  expect(points).toMatchObject([pointAt(0), pointAt(6)]);
});

test("a sweep keeps every stored count and column, and adds to them, also as another release", async () => {
  const at = copy();
  const ber = (frames) =>
    kedge(["ber", "scenario.yaml", "--output", "results", "--workers", 1, "--frames", frames], { cwd: at() });
  const table = (path) => {
    const [names, ...rows] = read(path)
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    return rows.map((row) => Object.fromEntries(names.map((name, column) => [name, row[column]])));
  };
  const before = JSON.parse(read(stored("results.json")));
  await ber(25);
  expect(JSON.parse(read(at("results.json"))).rows).toMatchObject(before.rows);
  expect(table(at("results.csv"))).toMatchObject(table(stored("results.csv")));

  writeFileSync(at("results.json"), JSON.stringify({ ...before, releases: ["0.0.9"] }));
  expect((await ber(50)).stderr).toMatch(/Carrying on.*warning: It has counts from Kedge 0\.0\.9/s);
  const { rows, releases } = JSON.parse(read(at("results.json")));
  expect(rows.map(({ counts }) => counts.frames)).toEqual([50, 50, 50, 50]);
  expect(releases).toEqual(["0.0.9", expect.any(String)]);
});

test.each([
  ["link.yaml", "version: 1", "version: 2\nnovelty: 1", Link.load],
  ["graph.yaml", "version: 1", "version: 2\nnovelty: 1", loadGraph],
  ["scenario.yaml", "version: 1", "version: 2\nnovelty: 1", loadScenario],
  ["recording.sigmf-meta", '"1.2.5"', '"2.0.0"', openRecording],
])("%s of a later version is refused as that", async (name, now, later, open) => {
  const path = copy()(name);
  writeFileSync(path, read(path).replace(now, later));
  await expect((async () => open(path))()).rejects.toThrow(/2.*, and this Kedge reads .* It needs a later release/);
});

test("results of a later version are refused as that, and left as they are", async () => {
  const at = copy();
  const later = JSON.stringify({ format: "kedge-ber", version: 2 });
  writeFileSync(at("results.json"), later);
  const { stderr } = await kedge(["ber", "scenario.yaml", "--output", "results"], { cwd: at() });
  expect(stderr).toMatch(/results\.json: version: This file is of version 2/);
  expect(read(at("results.json"))).toBe(later);
});
