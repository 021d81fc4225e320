import { pino } from "pino";
import { expect, test, vi } from "vitest";
import { sigmfSource } from "../../blocks/sigmf-source.js";
import { verifyChecksums } from "../../hw/checksum.js";
import { Graph } from "../../src/graph/graph.js";
import { tempFolder } from "../support/files.js";
import { ci8, metadata } from "../support/sigmf.js";

vi.mock("../../hw/checksum.js", () => ({ verifyChecksums: vi.fn(() => new Promise(() => {})) }));

test("a checksum that takes far longer than the recording is given up, and that is said", async () => {
  const path = tempFolder({ "x.sigmf-meta": metadata(), "x.sigmf-data": ci8([1, 2]) })("x");
  const [graph, lines] = [new Graph(), []];
  graph.from(sigmfSource({ path }));
  expect(await graph.run({ log: pino({}, { write: (line) => lines.push(line) }) })).toEqual({ samples: 2 });
  expect(lines).toEqual([expect.stringMatching(/checksum is unverified/)]);
  expect(vi.mocked(verifyChecksums).mock.calls[0][1].aborted).toBe(true);
});
