// npm run bench [-- SECTION...]. Every comparison is a ratio within this one run.
// npm run bench -- soak [--minutes 20] runs only when it is named.

import { cpus } from "node:os";
import { parseArgs } from "node:util";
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
import { soak } from "./soak.js";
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

const BY_NAME = { ...SECTIONS, soak };

function refuse(reason) {
  console.error(reason);
  process.exit(1);
}

const options = { minutes: { type: "string", default: "20" } };
const { positionals, values } = parseArgs({ options, allowPositionals: true });
const chosen = positionals.length > 0 ? positionals : Object.keys(SECTIONS);
const unknown = chosen.find((name) => !Object.hasOwn(BY_NAME, name));
const minutes = Number(values.minutes);
if (unknown) refuse(`There is no section "${unknown}". ${suggest(unknown, Object.keys(BY_NAME))}`);
if (!(minutes > 0)) refuse(`--minutes must be a number above 0, not "${values.minutes}".`);
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
for (const name of chosen) await BY_NAME[name]({ minutes });
