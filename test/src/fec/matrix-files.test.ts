import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { buildCode } from "../../../src/fec/families.js";
import { parseQc } from "../../../src/fec/qc.js";
import { referenceData } from "../../support/files.js";

test.each([
  ["plain", "3 2 3\n0 1 -1\n2 -1 0\n"],
  ["with tabs, CRLF, comments and a line of columns sent", "# base\r\n3\t2\t3\r\n\r\n0\t4\t-1\r\n2 -1 0\r\n1 1 1"],
])("a .qc file that is %s is lifted by shifting each identity to the right", (_, text) => {
  const { length, checks } = parseQc(text);
  expect([length, checks.join(" ")]).toEqual([9, "0,4 1,5 2,3 2,6 0,7 1,8"]);
});

test.each([
  ["3 2\n", /starts with a line that gives/],
  ["3 2 3\n0 1 -1\n", /has 3 shifts/],
  ["3 1 3\n0 1 -2\n", /a shift of -2/],
  ["3 1 3\n0 1 2\n0 1 1\n", /punctures/],
  ["68 46 99999\n", /the limit is 32768/],
])("the .qc file %j is refused", (text, message) => {
  expect(() => parseQc(text)).toThrow(message);
});

test("every public binary matrix loads with its published K, and the GF(256) one is refused by name", (context) => {
  const folder = referenceData(context, "public/codes");
  function sizeOf(file) {
    try {
      const { length, dimension } = buildCode({ kind: "ldpc", file }, () => readFileSync(`${folder}/${file}`));
      return [length, dimension];
    } catch (error) {
      return error.message;
    }
  }
  const files = readdirSync(folder).filter((file) => !file.endsWith(".csv"));
  expect(Object.fromEntries(files.map((file) => [file, sizeOf(file)]))).toEqual({
    "10GBPS-ETHERNET_1723_2048.alist": [2048, 1723],
    "96.3.963.txt": [96, 50],
    "Alist_N155_M93.txt": [155, 64],
    "CCSDS_64_128.alist": [128, 64],
    "LDPC_N96_K48_GF256_d1_exp.alist": expect.stringMatching(/^LDPC_N96_K48_GF256_d1_exp\.alist .* over GF\(256\)/),
    "N648_R12.qc": [648, 324],
    "WIFI_540_648.alist": [648, 540],
    "WIMAX_288_576.alist": [576, 288],
    "n_1800_k_0902_gap_28.alist": [1800, 902],
  });
});
