import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { expect } from "vitest";
import { fromRoot } from "./paths.js";
import { joined } from "./streams.js";
import { needs } from "./system.js";

const SOURCE = fromRoot("test/support/radio-driver.cpp");
const folder = fromRoot(`node_modules/.cache/radio-${createHash("sha1").update(readFileSync(SOURCE)).digest("hex")}`);

function hasCompilerAndHeaders() {
  try {
    execFileSync("c++", ["-E", "-x", "c++", "-"], { input: "#include <SoapySDR/Version.h>", stdio: "pipe" });
    return true;
  } catch {
    return false;
  }
}

/**
 * Builds the test driver once, and makes it the only module that SoapySDR loads here and in any child process, so that
 * no real radio or network is ever searched.
 */
export function useTestDriver(context) {
  process.env.SOAPY_SDR_ROOT = folder;
  process.env.SOAPY_SDR_PLUGIN_PATH = folder;
  if (existsSync(`${folder}/driver.so`)) return;
  needs(context, hasCompilerAndHeaders(), "a C++ compiler and SoapySDR's headers (Debian's g++ and libsoapysdr-dev)");
  mkdirSync(folder, { recursive: true });
  const draft = `${folder}/${process.pid}.tmp`;
  execFileSync("c++", ["-std=c++17", "-shared", "-fPIC", SOURCE, "-o", draft, "-lSoapySDR"]);
  renameSync(draft, `${folder}/driver.so`);
}

let serial = 0;

/** The arguments for a new test radio. radio-driver.cpp lists the options. */
export function testRadio(options = {}) {
  return Object.entries({ driver: "kedgetest", serial: ++serial, ...options })
    .map(([key, value]) => `${key}=${value}`)
    .join(",");
}

/** The driver's ramp numbers each sample. Gives each place where it jumps, and checks that all channels do so alike. */
export function jumpsIn(events) {
  const samples = joined(events);
  const ramp = samples.real();
  for (let row = 1; row < samples.rows; row++) expect(ramp.findIndex((n, t) => samples.re(row, t) !== n)).toBe(-1);
  const steps = Array.from(ramp, (n, start) => ({ kind: "gap", start, lost: n - ramp[start - 1] - 1 }));
  return steps.filter(({ lost }) => lost);
}
