// Installs Kedge into an empty folder outside the checkout, with no compiler and no SoapySDR, and uses it there.
// It installs `npm pack`'s tarball or, with --git, the checkout's last commit by its git URL.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";

const COMPILERS = ["cc", "c++", "gcc", "g++", "clang", "clang++", "make", "cmake"];
const LINK = "--link flowgraphs/links/shared-pilot.yaml";
const DEMO_TIMEOUT_MS = 60_000;

const root = fileURLToPath(new URL("..", import.meta.url));
const temporary = mkdtempSync(join(tmpdir(), "kedge-package-"));
const folder = join(temporary, "user");
const program = join(folder, "node_modules/.bin/kedge");
const env = {
  ...process.env,
  PATH: [join(temporary, "bin"), process.env.PATH].join(delimiter),
  KEDGE_SOAPY_LIBRARY: join(temporary, "no-library"),
};

const run = (command, args, cwd = folder) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 28 });
const kedge = (line) => run(program, line.split(" "));

function checkLockFile() {
  assert.doesNotMatch(readFileSync(join(root, "package-lock.json"), "utf8"), /"resolved"/, "It names a registry.");
}

function source() {
  if (process.argv.includes("--git"))
    return `git+${pathToFileURL(root)}#${run("git", ["rev-parse", "HEAD"], root).trim()}`;
  return join(temporary, run("npm", ["pack", "--pack-destination", temporary], root).trim().split("\n").at(-1));
}

function install() {
  mkdirSync(join(temporary, "bin"));
  for (const name of COMPILERS) writeFileSync(join(temporary, "bin", name), "#!/bin/sh\nexit 1\n", { mode: 0o755 });
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  run("npm", ["install", "--no-audit", "--no-fund", source()]);
  cpSync(join(folder, "node_modules/kedge/flowgraphs"), join(folder, "flowgraphs"), { recursive: true });
  cpSync(join(root, "test/package"), folder, { recursive: true });
}

function checkDecode() {
  kedge(`transmit ${LINK} --bursts 400 --output sent`);
  kedge("emulate sent --antennas 16 --snr 10 --output heard");
  const lines = kedge(`decode heard ${LINK} --workers 1`);
  assert.ok(lines.match(/"ok":true/g).length >= 0.99 * 400 * 6);
  assert.equal(kedge(`decode heard ${LINK} --workers 2`), lines);
}

function checkBer() {
  kedge("ber flowgraphs/scenarios/noma.yaml --frames 25 --workers 2");
  assert.equal(JSON.parse(readFileSync(join(folder, "noma.json"), "utf8")).complete, true);
  assert.match(readFileSync(join(folder, "noma.svg"), "utf8"), /^<svg/);
}

async function urlIn(stream) {
  for await (const line of createInterface(stream)) if (line.includes("http://")) return /http:\S+/.exec(line)[0];
  throw new Error("The demo ended without printing its address.");
}

async function checkDemo() {
  const demo = spawn(program, ["demo", "--port", "0"], { cwd: folder, env, timeout: DEMO_TIMEOUT_MS });
  const exited = once(demo, "exit");
  try {
    const url = await urlIn(demo.stderr);
    demo.stderr.resume();
    const get = async (path) => (await fetch(new URL(path, url))).text();
    assert.match(await get("/"), /<script>/);
    while (!/user="a",result="delivered"} [1-9]/.test(await get("/metrics"))) await setTimeout(100);
  } finally {
    demo.kill("SIGINT");
    await exited;
  }
}

function checkOwnBlock() {
  assert.equal(kedge("run own-block.yaml").match(/"user"/g).length, 3);
}

/** The consumer has no types of Node's, and every declaration that it reaches is checked. */
function checkTypes() {
  const strict = "--strict --exactOptionalPropertyTypes --declaration --skipLibCheck false --target es2022".split(" ");
  for (const [module, resolution] of [
    ["esnext", "bundler"],
    ["nodenext", "nodenext"],
  ])
    run(join(root, "node_modules/.bin/tsc"), [
      ...strict,
      "--module",
      module,
      "--moduleResolution",
      resolution,
      "consumer.ts",
    ]);
  run(process.execPath, ["consumer.js"]);
}

try {
  for (const step of [checkLockFile, install, checkTypes, checkDecode, checkOwnBlock, checkBer, checkDemo]) {
    await step();
    console.log(`ok ${step.name}`);
  }
  rmSync(temporary, { recursive: true });
} catch (error) {
  console.error(`${error.message}\n${error.stdout ?? ""}\nThe installation is left in ${folder}.`);
  process.exitCode = 1;
}
