import { execFileSync } from "node:child_process";
import { open, writeFile } from "node:fs/promises";
import { expect, test } from "vitest";
import { rawSource } from "../../blocks/index.js";
import { Graph } from "../../src/graph/graph.js";
import { tempFolder } from "../support/files.js";
import { runSource } from "../support/running.js";
import { ci8, numbersOf } from "../support/sigmf.js";

const FLOATS = Float32Array.of(0.25, 0, -0.5, 0);
const SHORTS = Int16Array.of(8192, 0, -16_384, 0);

test.each([
  ["x.cf32", undefined, FLOATS, [32, -64]],
  ["x.CFILE", undefined, FLOATS, [32, -64]],
  ["x.cs16", undefined, SHORTS, [32, -64]],
  ["x.cs8", undefined, ci8([32, -64]), [32, -64]],
  ["x.cu8", undefined, Uint8Array.of(160, 0, 64, 0), [32.5, -63.5]],
  ["x.dat", "sc16", SHORTS, [32, -64]],
  ["x.cu8", "ci16_be", Uint8Array.of(32, 0, 0, 0), [32]],
])("%s with the format %s", async (name, format, data, expected) => {
  const { output } = await runSource(rawSource({ path: tempFolder({ [name]: data })(name), format, rate: "2.4M" }));
  expect([numbersOf(output), output[0].sampleRate]).toEqual([[expected], 2.4e6]);
});

test("interleaved channels are split, and a cut-off sample is a warning", async () => {
  const path = tempFolder({ "x.cs8": ci8([1, 2, 3, 4, 5]) })("x.cs8");
  const { output, warnings } = await runSource(rawSource({ path, rate: 1, channels: 2 }));
  expect(numbersOf(output).join(" ")).toBe("1,3 2,4");
  expect(warnings).toEqual([expect.stringMatching(/2 bytes are left out/)]);
});

test("a file for each antenna is read in counting order, to the end of the shortest", async () => {
  const at = tempFolder({ "rx10.cs8": ci8([5, 6, 7]), "rx2.cs8": ci8([3, 4]), "rx1.cs8": ci8([1, 2]), "rx.txt": "" });
  const { output, warnings } = await runSource(rawSource({ path: at("rx*.cs8"), rate: 1 }));
  expect(numbersOf(output).join(" ")).toBe("1,2 3,4 5,6");
  expect(warnings).toEqual([expect.stringMatching(/Left out 1 sample of .*rx10\.cs8/)]);
});

test("named pipes are read in step", async () => {
  const at = tempFolder();
  execFileSync("mkfifo", [at("0.cs8"), at("1.cs8")]);
  const rows = [7, 11].map((period) => Array.from({ length: 50_000 }, (_, t) => t % period));
  const [{ output, warnings }] = await Promise.all([
    runSource(rawSource({ path: at("*.cs8"), rate: 1 })),
    writeFile(at("0.cs8"), ci8(rows[0])),
    writeFile(at("1.cs8"), ci8([...rows[1], 1])),
  ]);
  expect(numbersOf(output).join()).toBe(rows.join());
  expect(warnings).toEqual([expect.stringMatching(/Left out the rest of .*1\.cs8/)]);
});

test("a pipe that has stalled is let go of when the graph stops", async () => {
  const path = tempFolder()("x.cs8");
  execFileSync("mkfifo", [path]);
  const graph = new Graph();
  const stopper = new AbortController();
  graph.from(rawSource({ path, rate: 1 })).each(() => setTimeout(() => stopper.abort(), 20));
  const running = graph.run({ signal: stopper.signal });
  const writer = await open(path, "w");
  await writer.write(Buffer.alloc(2 * 16_384));
  expect(await running).toEqual({ samples: 16_384 });
  await expect(writer.write("x")).rejects.toThrow(/EPIPE/);
  await writer.close();
});

test.each([
  ["x.cs8", {}, /what sample rate .*x\.cs8 has\. Give it with --rate/],
  ["x.bin", { rate: 1 }, /what format .* --format/],
  ["x.bin", { rate: 1, format: "cfiel" }, /Did you mean "cfile"/],
  ["x.bin", { rate: 1, format: "ri16_le" }, /real-valued/],
  ["x.cs8", { rate: 1, channels: 257 }, /at most 256/],
  ["*.cu8", { rate: 1 }, /No file matches/],
  ["", { rate: 1 }, /it is a folder/],
])("%j with %j is refused", (name, settings, message) => {
  const at = tempFolder({ "x.cs8": "", "x.bin": "" });
  expect(() => rawSource({ path: at(name), ...settings })).toThrow(message);
});
