import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { kedge, linesOf } from "../support/cli.js";
import { referenceData } from "../support/files.js";

// Other people's transmitters: the air-* recordings were measured over the air, and the rest made with GNU Radio.
test.for([
  ["single-antenna", "joint-qp", 24],
  ["air-qpsk", "joint-qp", 174],
  ["air-qam16", "mmse", 354],
  ["array8", "mmse", 174],
  ["array32-contaminated", "joint-qp", 58],
  ["air-shared-pilots", "signature", 174],
  ["air-shared-pilots", "sic", 174],
  ["array8-qam16", "auto", 354],
  ["mimo4x4-ldpc", "joint-sdr", 114],
  ["mimo4x4-polar", "joint-lp", 114],
])("%s decodes with %s", async ([name, detector, minimum], context) => {
  const folder = referenceData(context, `recordings/${name}`);
  const { stdout } = await kedge([
    "decode",
    `${folder}/capture.sigmf-meta`,
    "--link",
    `${folder}/link.yaml`,
    "--detector",
    detector,
  ]);
  const key = ({ user, codeword, payload }) => `${user} ${codeword} ${payload}`;
  const sent = new Map(
    linesOf(readFileSync(`${folder}/expected.jsonl`, "utf8")).map((word) => [key(word), word.sample]),
  );
  const delivered = linesOf(stdout).filter(({ ok }) => ok);
  expect(delivered.filter((word) => !(Math.abs(word.sample - sent.get(key(word))) <= 2))).toEqual([]);
  expect(new Set(delivered.map(key)).size).toBe(delivered.length);
  expect(delivered.length).toBeGreaterThanOrEqual(minimum);
});
