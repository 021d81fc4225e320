import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fromDecibels } from "../src/dsp/decibels.js";
import { Random } from "../src/dsp/random.js";
import { parseAlist } from "../src/fec/alist.js";
import { LdpcCode } from "../src/fec/ldpc.js";
import { Matrix } from "../src/kernels/matrix.js";
import { withScratch } from "../src/kernels/memory.js";
import { fromRoot } from "../test/support/paths.js";
import { beside, figure, PYTHON, printTable, runRival, secondsPerCall } from "./measure.js";
import { inTempFolder } from "./scene.js";

const NAME = "n_1800_k_0902_gap_28.alist";
/** GNU Radio ships this code. */
const PLACES = [`/usr/share/gnuradio/fec/ldpc/${NAME}`, fromRoot(`../shared/public/codes/${NAME}`)];
const EB_N0 = 3;
const FRAMES = 500;
const ITERATIONS = 50;

/** All decoders get the same noisy all-zero codewords, and stop early when they can. */
export async function minSum() {
  const path = PLACES.find(existsSync);
  if (!path) return console.log(`\nThe decoders' comparison needs ${NAME}, from Debian's gnuradio, and is left out.`);
  const code = new LdpcCode(parseAlist(readFileSync(path, "utf8")));
  const sigma = Math.sqrt(code.length / (2 * code.dimension * fromDecibels(EB_N0)));
  const random = new Random(1);
  const llrs = Float32Array.from(
    { length: FRAMES * code.length },
    () => (2 * (1 + sigma * random.gaussian())) / sigma ** 2,
  );
  const frames = new Matrix(FRAMES, code.length, code.length, llrs, 0);

  function own(decoder) {
    const fails = (frame) =>
      code.decode(frames.band(frame, 1), { decoder, decoderIterations: ITERATIONS }).message.some(Boolean);
    const countErrors = () =>
      Array.from({ length: FRAMES }, (_, frame) => withScratch(() => fails(frame))).filter(Boolean).length;
    return { seconds: secondsPerCall(countErrors), errors: countErrors() };
  }

  const rivals = await inTempFolder((at) => {
    writeFileSync(at("llrs"), llrs);
    spawnSync("g++", ["-O3", "-march=native", beside("rivals/itpp_ldpc.cpp"), "-litpp", "-o", at("itpp")]);
    const args = [path, at("llrs"), ITERATIONS].map(String);
    return [
      ["IT++, sum-product", runRival(at("itpp"), [...args, "exact"], "libitpp-dev")],
      ["IT++, min-sum", runRival(at("itpp"), [...args, "max"], "libitpp-dev")],
      [
        "GNU Radio, ldpc_decoder",
        runRival(PYTHON, [beside("rivals/gnuradio_ldpc.py"), ...args, String(sigma)], "gnuradio"),
      ],
    ].filter(([, result]) => result);
  });
  const fastest = Math.min(...rivals.map(([, { seconds }]) => seconds));
  const rows = [
    ...rivals,
    ["Kedge, layered sum-product", own("layered-sum-product")],
    ["Kedge, min-sum", own("min-sum")],
  ].map(([name, { seconds, errors }]) => [
    name,
    figure((FRAMES * code.dimension) / seconds / 1e6),
    String(errors),
    rivals.length > 0 ? `${figure(fastest / seconds)}×` : "-",
  ]);
  printTable(`LDPC decoders on ${NAME} at ${EB_N0} dB`, [
    ["decoder", "Mbit/s", `errors in ${FRAMES}`, "ratio"],
    ...rows,
  ]);
}
