import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Random } from "../../../src/dsp/random.js";
import { parseAlist } from "../../../src/fec/alist.js";
import { LdpcCode } from "../../../src/fec/ldpc.js";
import { frameErrors } from "../../support/awgn.js";
import { referenceData } from "../../support/files.js";

/** AFF3CT's rows start: Es/N0 | Eb/N0 | frames | bit errors | frame errors. */
function publishedPoint(path, ebN0) {
  const rows = readFileSync(path, "utf8").split("\n");
  const [, , frames, , errors] = rows.map((row) => row.split("|").map(Number)).find((row) => row[1] === ebN0);
  return { rate: errors / frames, errors };
}

test.for([
  [1.5, 100],
  [1.75, 60],
  [2, 40],
  [2.25, 20],
  [2.5, 10],
])("flooding sum-product on WiMAX (576,288) agrees with AFF3CT at %s dB", ([ebN0, errors], context) => {
  const code = new LdpcCode(
    parseAlist(readFileSync(referenceData(context, "public/codes/WIMAX_288_576.alist"), "utf8")),
  );
  const published = publishedPoint(
    referenceData(context, "public/curves/LDPC_N576_K288_flooding_SPA_i100_WiMAX.txt"),
    ebN0,
  );
  const measured = frameErrors(code, { decoder: "flooding-sum-product", decoderIterations: 100 }, ebN0, new Random(1), {
    errors,
  });
  const deviation = Math.sqrt(1 / errors + 1 / published.errors);
  expect(Math.abs(Math.log(measured.rate / published.rate))).toBeLessThan(2.5 * deviation);
});
