import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { addDecode } from "../../apps/cli/decode.js";
import { addEmulate } from "../../apps/cli/emulate.js";
import { emulator, resample, sigmfSink, transmitter } from "../../blocks/index.js";
import { openRecording, readRecording } from "../../hw/index.js";
import { Random } from "../../src/dsp/random.js";
import { kedge, linesOf } from "../support/cli.js";
import { tempFolder } from "../support/files.js";
import { SHARED_PILOT_LINK } from "../support/paths.js";
import { refusalOf } from "../support/refusal.js";
import { ci8, metadata, numbersOf, schemaErrors } from "../support/sigmf.js";
import { collect } from "../support/streams.js";

const LINK = ["--link", SHARED_PILOT_LINK];
const MESSAGE = Buffer.from(new Random(1).bytes(78));

/** A folder with `x`: three bursts of user c's message, on two antennas. */
async function folder() {
  const at = tempFolder({ message: MESSAGE });
  const sender = transmitter({ link: SHARED_PILOT_LINK, users: ["c"], payload: at("message") });
  await collect(sender, emulator({ antennas: 2, snr: 25 }), sigmfSink({ path: at("x"), frequency: 915e6 }));
  return at;
}

test("samples on standard input become payloads and an event log, which reads back to the same lines", async () => {
  const at = await folder();
  const raw = ["-", "--format", "cf32", "--rate", "1M", "--channels", 2];
  const options = { cwd: at(), input: readFileSync(at("x.sigmf-data")) };
  const decoded = await kedge(["decode", ...raw, ...LINK, "--payloads", "out", "--events", "log"], options);
  expect(readFileSync(at("out"))).toEqual(MESSAGE);
  expect(decoded).toMatchObject({ status: 0, stderr: expect.stringMatching(/Found 3 bursts/) });
  expect(await kedge(["events", at("log"), ...LINK])).toEqual(decoded);
});

test("a raw file for each antenna decodes, and is annotated as SigMF", async (context) => {
  const at = await folder();
  const pairs = new BigUint64Array(Uint8Array.from(readFileSync(at("x.sigmf-data"))).buffer);
  for (const antenna of [0, 1])
    writeFileSync(
      at(`${antenna}.cf32`),
      pairs.filter((_, index) => index % 2 === antenna),
    );
  const flags = ["--rate", "1e6", "--annotate", "bursts"];
  const { stdout } = await kedge(["decode", "0.cf32", "1.cf32", ...LINK, ...flags], { cwd: at() });
  const payloads = linesOf(stdout).flatMap(({ payload }) => payload ?? []);
  expect(payloads.join("")).toBe(MESSAGE.toString("hex"));
  expect(openRecording(at("bursts"))).toMatchObject({ samples: pairs.length / 2, sampleRate: 1e6 });
  expect(schemaErrors(context, at("bursts.sigmf-meta"))).toEqual([]);
});

test("--annotate writes a new, valid file with the old annotations and the bursts", async (context) => {
  const at = await folder();
  const old = { "core:sample_start": 1500, "core:label": "old" };
  const global = { "core:datatype": "cf32_le", "core:num_channels": "2", "core:author": "A", "core:offset": 1000 };
  const sloppy = metadata(global, [{ "core:frequency": 915e6, "core:datetime": 5 }], [old]);
  writeFileSync(at("x.sigmf-meta"), sloppy);
  await kedge(["decode", "x", ...LINK, "--annotate", "y.sigmf-meta"], { cwd: at() });
  const written = JSON.parse(readFileSync(at("y.sigmf-meta"), "utf8"));
  const burst = (start) => ({
    "core:sample_start": 1000 + start,
    "core:sample_count": 640,
    "core:label": "c",
    "core:comment": "2 of 2 codewords delivered",
    "core:freq_lower_edge": expect.closeTo(915e6 - 337_500, -3),
  });
  expect(written).toMatchObject({
    global: { "core:author": "A" },
    annotations: [burst(128), old, burst(896), burst(1664)],
  });
  expect(readFileSync(at("x.sigmf-meta"), "utf8")).toBe(sloppy);
  expect(openRecording(at("y")).samples).toBe(openRecording(at("x")).samples);
  expect(schemaErrors(context, at("y.sigmf-meta"))).toEqual([]);
});

test("--symbol-rate decodes 4.8 samples per symbol, and counts in the file's own samples", async () => {
  const at = tempFolder({ message: MESSAGE });
  const sender = transmitter({ link: SHARED_PILOT_LINK, users: ["c"], payload: at("message") });
  await collect(sender, emulator({ antennas: 2, snr: 25 }), resample({ rate: 2.4e6 }), sigmfSink({ path: at("x") }));
  const { stdout } = await kedge(["decode", "x", ...LINK, "--symbol-rate", "500k", "--annotate", "y"], { cwd: at() });
  const lines = linesOf(stdout).filter(({ ok }) => ok);
  expect(lines.map(({ payload }) => payload).join("")).toBe(MESSAGE.toString("hex"));
  const starts = [128, 896, 1664].map((start) => expect.closeTo(2.4 * start, -1));
  expect(lines.map(({ sample }) => sample)).toEqual(starts.flatMap((start) => [start, start]));
  const { annotations } = JSON.parse(readFileSync(at("y.sigmf-meta"), "utf8"));
  expect(annotations).toMatchObject(starts.map((start) => ({ "core:sample_start": start, "core:sample_count": 1536 })));
});

test("info describes a recording, even one with no rate", async () => {
  const captures = [0, 2].map((start) => ({ "core:sample_start": start, "core:global_index": 5 * start }));
  const global = { "core:sample_rate": undefined, "core:hw": "Radio\x1b[2J", "core:sha512": "00" };
  const meta = metadata(global, [{ ...captures[0], "core:frequency": 433.92e6 }, captures[1]]);
  const at = tempFolder({ "x.sigmf-meta": meta, "x.sigmf-data": ci8([1, 2, 3]) });
  const { status, stdout, stderr } = await kedge(["info", "x"], { cwd: at() });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/warning: .*checksum/)]);
  expect(stdout.split("\n")).toEqual([
    "Data         x.sigmf-data",
    "Datatype     ci8",
    "Channels     1",
    "Sample rate  not stated: decoding needs --rate",
    "Length       3 samples",
    "Gaps         1, losing 8 samples, at 2",
    "Frequency    433.92 MHz",
    "Hardware     Radio\\x1b[2J",
    "Checksum     wrong",
    "",
  ]);
});

test("emulate takes a recording for each user, and the shorter one falls silent", async () => {
  const at = tempFolder({ "a.cs8": ci8([8, 8, 8]), "b.cs8": ci8([1, 2, 3, 4, 5]) });
  const users = ["--user", "power=1,angle=0", "--user", "power=0,angle=0"];
  await kedge(["emulate", "a.cs8", "b.cs8", "--rate", "1M", "--fading", "none", ...users, "--output", "y"], {
    cwd: at(),
  });
  const [{ samples }, ...rest] = readRecording(openRecording(at("y")));
  const sizes = [samples, ...rest.map((chunk) => chunk.samples)].flatMap((chunk) =>
    Array.from(chunk.real(), (i, t) => Math.round(128 * Math.hypot(i, chunk.im(0, t)))),
  );
  expect(sizes.slice(0, 5)).toEqual([11, 11, 11, 0, 0]);
});

test.each([
  [["emulate", "x", "--output", "x", "--force"], /x\.sigmf-meta is also an input/],
  [["emulate", "x", "--output", "y/z"], /there is no folder/],
  [["decode", "x", ...LINK, "--events", "x.sigmf-data", "--force"], /x\.sigmf-data is also an input/],
  [["decode", "x", ...LINK, "--annotate", "x", "--force"], /the recording's own metadata/],
  [["decode", "x", ...LINK, "--channels", 2], /are for raw samples/],
  [["decode", "x", ...LINK, "--symbol-rate", "1G"], /the recording has only/],
  [["decode", "x", ...LINK, "--speed", 2], /--speed needs --realtime/],
  [["decode", "x", ...LINK, "--events", "y.sigmf-meta", "--annotate", "y"], /--events and --annotate can't both/],
  [["decode", "-", ...LINK, "--rate", "1M"], /what format the samples of standard input have/],
])("%j is refused, and harms nothing", async (args, message) => {
  const at = tempFolder({ "x.sigmf-meta": metadata(), "x.sigmf-data": ci8([1, 2]) });
  const inFolder = args.map((arg) => (/^[xy]\b/.test(arg) ? at(arg) : arg));
  expect(await refusalOf(args[0] === "decode" ? addDecode : addEmulate, inFolder)).toMatch(message);
  expect(numbersOf([...readRecording(openRecording(at("x")))])).toEqual([[1, 2]]);
});
