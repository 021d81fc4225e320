// npm run bench [-- SECTION...]. Every comparison is a ratio within this one run.

import { cpus } from "node:os";
import { suggest } from "../src/config/errors.js";
import { dashboard } from "./dashboard.js";
import { decode } from "./decode.js";
import { files } from "./files.js";
import { jointQp, jointSocp } from "./joint-qp.js";
import { kernels } from "./kernels.js";
import { jointLp, jointSdr, mimo } from "./mimo.js";
import { minSum } from "./min-sum.js";
import { nats } from "./nats.js";
import { fft, ofdm } from "./ofdm.js";
import { sustained } from "./sustained.js";

const SECTIONS = {
  kernels,
  files,
  "joint-qp": jointQp,
  "joint-socp": jointSocp,
  "joint-sdr": jointSdr,
  "joint-lp": jointLp,
  mimo,
  "min-sum": minSum,
  decode,
  sustained,
  fft,
  ofdm,
  nats,
  dashboard,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
const unknown = chosen.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) {
  console.error(`There is no section "${unknown}". ${suggest(unknown, Object.keys(SECTIONS))}`);
  process.exit(1);
}
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
for (const name of chosen) await SECTIONS[name]();
