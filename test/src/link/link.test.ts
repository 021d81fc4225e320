import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Link } from "../../../src/link/link.js";
import { tempFolder } from "../../support/files.js";
import { makeLink } from "../../support/links.js";
import { RATE_1_2, SHARED_PILOT_LINK } from "../../support/paths.js";

const TEXT = readFileSync(SHARED_PILOT_LINK, "utf8");

function load(contents, files = {}) {
  const at = tempFolder({ "link.yaml": contents, "ldpc-256-128.alist": readFileSync(RATE_1_2.file), ...files });
  return Link.load(at("link.yaml"));
}

test.each([
  ["pilotSymbols", "pilotSymbol", /line 9: frame\.pilotSymbol: There is no such field\. Did you mean "pilotSymbols"\?/],
  ["signature: 193", "signatrue: 193", /line 16: users\[1\]\.signatrue: .*Did you mean "signature"\?/],
  ["qpsk", "qpks", /line 11: frame\.modulation: It can't be "qpks"\. Did you mean "qpsk"\?/],
  ["kind: ldpc", "kind: lpdc", /line 12: frame\.code\.kind: .*Did you mean "ldpc"\?/],
  ["pilot: 2", "pilot: { flie: x }", /line 17: users\[2\]\.pilot\.flie: .*Did you mean "file"\?/],
  ["pilot: 2", "pilot: -2", /line 17: users\[2\]\.pilot: This must be at least 0, not -2/],
  ["pilot: 2", "pilot: two", /line 17: users\[2\]\.pilot: This must be a pilot number, or \{ file: NAME \}/],
  ["crc: 24", "crc: 32", /line 13: frame\.crc: It can't be 32\. The choices are 16, 24/],
  ["  codewords: 2\n", "", /line 8: frame\.codewords: This is missing/],
  ["samplesPerSymbol: 2", "samplesPerSymbol: 2.5", /line 5: .*must be a whole number, not 2\.5/],
  ["version: 1", "version: 2", /line 2: version: This file is of version 2, .* later release/],
  ["name: b", "name: a", /line 16: users\[1\]\.name: Another user is already called "a"/],
  ["qpsk", "qam64", /line 10: frame\.codewords: The code doesn't fit the frame: a burst's 512 coded bits/],
  [
    "625 }",
    "625, code: { kind: polar, n: 1024, k: 64 } }",
    /line 17: users\[2\]\.code: The code doesn't fit the frame/,
  ],
  ["625 }", "625, code: { kind: polar, n: 128, k: 30 } }", /line 17: .*too few for a 24-bit CRC/],
  ["625 }", "625, streams: 3 }", /line 17: .*256 symbols don't divide among 3 streams/],
  ["625 }", "625, cover: { file: short } }", /line 17: users\[2\]\.cover: short has 24 bits, but a burst has 512/],
  [
    "pilot: 2",
    "pilot: { file: short }",
    /line 17: users\[2\]\.pilot: short has 3 bytes, but 64 cf32_le symbols take 512/,
  ],
  ["256-128", "nowhere", /line 12: frame\.code: Cannot read .*ldpc-nowhere\.alist: no such file or directory/],
  ["ldpc-256-128.alist", "short", /line 12: frame\.code: short is not a matrix that can be used: line 1 has "abc"/],
  ["  crc: 24", "  crc: 24\n  crc: 16", /line 14: This is not valid YAML/],
])("changing %j to %j is reported with its line", (right, wrong, message) => {
  expect(() => load(TEXT.replace(right, wrong), { short: "abc" })).toThrow(message);
});

test.each([
  ["a byte-order mark and CRLF", `\ufeff${TEXT.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16()],
  ["other spellings", TEXT.replace("qpsk", "QPSK").replace("500", "0.5 kHz")],
])("a file with %s reads the same", (_, contents) => {
  expect(load(contents).description).toEqual(load(TEXT).description);
});

test("users share a pilot when its symbols are the same, however it is given", () => {
  const [pilot] = makeLink().pilots;
  const interleaved = Float32Array.from({ length: 128 }, (_, i) => pilot.parts.get(i % 2, i >> 1));
  const link = load(TEXT.replace("pilot: 2", "pilot: { file: one }"), { one: Buffer.from(interleaved.buffer) });
  expect(link.users.map((user) => user.pilot)).toEqual([0, 0, 0]);
});

test("a user's own code fills the same symbols", () => {
  const link = makeLink({ pilots: [1, 2], users: [{}, { code: { kind: "ldpc", n: 128, k: 64 } }] });
  expect(link.users.map(({ coding }) => [coding.codewords, coding.payloadBytes])).toEqual([
    [2, 13],
    [4, 5],
  ]);
});

test("only users that can't be told apart are warned of", () => {
  expect(load(TEXT).warnings).toEqual([]);
  expect(load(TEXT.replace("193", "568")).warnings).toEqual([expect.stringMatching(/"a" and "b" have the same pilot/)]);
});
