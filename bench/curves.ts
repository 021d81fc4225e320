// npx tsx bench/curves.ts FOLDER: the lab against AFF3CT's reference curves, down to a FER of 10⁻³.
// FOLDER/curves holds files of aff3ct/error_rate_references, and FOLDER/codes the matrices of aff3ct/configuration_files.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { toDecibels } from "../src/dsp/decibels.js";
import { RATE_1_2 } from "../test/support/paths.js";
import { inWhiteNoise, simulate } from "../test/support/scenarios.js";
import { printTable } from "./measure.js";

const folder = process.argv[2];
if (!folder) {
  console.error("Name the folder that holds curves/ and codes/.");
  process.exit(1);
}

/** Errors to wait for: many where they are cheap, and few at the lowest rates. */
const errorsFor = (fer) => Math.round(Math.min(200, Math.max(20, 8000 * fer)));

/** The rows from a FER of `highest` down to the first at about 10⁻³. */
function published(name, highest) {
  const rows = readFileSync(join(folder, "curves", `${name}.txt`), "utf8")
    .split("\n")
    .map((line) => line.split("|").map(Number))
    .filter((row) => row.length > 6 && row[2] > 0)
    .map(([esN0, ebN0, , bitErrors, frameErrors, ber, fer]) => ({ esN0, ebN0, bitErrors, frameErrors, ber, fer }));
  return rows.filter(({ fer }, index) => fer <= highest && !(rows[index - 1]?.fer < 1.2e-3));
}

/** z is the difference in standard deviations of both counts together. */
function compare(ebN0, theirs, theirErrors, ours, ourErrors) {
  const z = Math.log(ours / theirs) / Math.sqrt((1 - theirs) / theirErrors + (1 - ours) / ourErrors);
  return [ebN0.toFixed(2), theirs.toExponential(2), ours.toExponential(2), String(ourErrors), z.toFixed(1)];
}

/** Each point has a seed of its own, so that their differences are independent. */
let seed = 0;
const measure = async (contents) => (await simulate({ ...contents, seed: ++seed })).rows[0];

const HEADER = ["Eb/N0", "AFF3CT", "Kedge", "errors", "z"];

// The hard decisions on coded frames are uncoded bits. Their frames have 4,003 bits, so the BER is what compares.
for (const [modulation, bits] of Object.entries({ qpsk: 2, qam16: 4, qam64: 6 })) {
  const [name, codewords] = [`Uncoded_K4003_QAM_max_bps${bits}`, 48];
  const lines = [];
  for (const { esN0, ebN0, ber, bitErrors } of published(name, 1).filter((row) => row.ber < 0.03)) {
    const frames = Math.ceil(Math.min(2000, Math.max(20, 4e6 * ber)) / ber / (256 * codewords));
    const contents = inWhiteNoise({ modulation, codewords, code: RATE_1_2 }, [esN0], { frames, errors: 1e9 });
    const { hardBer, counts } = await measure(contents);
    lines.push(compare(ebN0, ber, bitErrors, hardBer.rate, counts.hardBer.errors));
  }
  printTable(`${name}: BER`, [HEADER, ...lines], 0);
}

// QPSK is two of their BPSK symbols.
for (const [name, matrix, decoder, decoderIterations] of [
  ["LDPC_N128_K64_hlayered_SPA_i50_CCSDS", "CCSDS_64_128", "layered-sum-product", 50],
  ["LDPC_N576_K288_flooding_SPA_i100_WiMAX", "WIMAX_288_576", "flooding-sum-product", 100],
  ["LDPC_N576_K288_hlayered_NMS_i100_WiMAX", "WIMAX_288_576", "min-sum", 100],
  ["LDPC_N2048_K1723_hlayered_SPA_i100_eth_10Gbps", "10GBPS-ETHERNET_1723_2048", "layered-sum-product", 100],
]) {
  const frame = { code: { kind: "ldpc", file: join(folder, "codes", `${matrix}.alist`) } };
  const lines = [];
  for (const { esN0, ebN0, fer, frameErrors } of published(name, 0.3)) {
    const stop = { errors: errorsFor(fer), frames: 1e6 };
    const row = await measure(inWhiteNoise(frame, [esN0 + toDecibels(2)], stop, { decoder, decoderIterations }));
    lines.push(compare(ebN0, fer, frameErrors, row.fer.rate, row.counts.fer.errors));
  }
  printTable(`${name}: FER`, [HEADER, ...lines], 0);
}
