// Runs the manual's examples, each page's in a folder like that of a user who has installed Kedge.
import { exec } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { emulateChannel, loadGraph } from "../../flowgraphs/index.js";
import { SigmfWriter } from "../../hw/index.js";
import { chunkOf } from "../../src/dsp/stream.js";
import { Link, makeBurst } from "../../src/index.js";
import { loadScenario } from "../../src/lab/plan.js";
import { tempFolder } from "../support/files.js";
import { fromRoot, KEDGE } from "../support/paths.js";
import { commandsIn, fileNameOf, PAGES } from "./pages.js";

/** These need a radio, a server, a browser or minutes. The other test checks their flags. */
const NOT_RUN = /--device|--nats|--udp|--dashboard|kedge (demo|devices)|kedge ber flowgraphs/;
const isRun = (command) => /^(echo .*\| )?kedge /.test(command) && !NOT_RUN.test(command);

const LINK = PAGES.flatMap(({ examples }) => examples).find((example) => fileNameOf(example) === "link.yaml").code;

/** What the examples take for granted: the manual's link, and a burst as SigMF and as two dongles would save it. */
async function userFolder() {
  const at = tempFolder({ "link.yaml": LINK });
  mkdirSync(at("node_modules/.bin"), { recursive: true });
  symlinkSync(fromRoot(""), at("node_modules/kedge"));
  symlinkSync(KEDGE, at("node_modules/.bin/kedge"));
  symlinkSync(fromRoot("flowgraphs"), at("flowgraphs"));
  const sent = makeBurst(Link.load(at("link.yaml")), { a: Uint8Array.of(1), b: Uint8Array.of(2) });
  const heard = await emulateChannel(sent, { rate: 1e6, antennas: 4, snr: 25 });
  const writer = new SigmfWriter(at("capture"));
  writer.write(chunkOf(heard, 0, 1e6));
  writer.close();
  for (const antenna of [0, 1])
    writeFileSync(
      at(`rx${antenna}.cu8`),
      Uint8Array.from(heard.band(antenna).toInterleaved(), (value) => 128 + 20 * value),
    );
  return at;
}

function shell(command, at) {
  const env = { ...process.env, PATH: at("node_modules/.bin") + delimiter + process.env.PATH };
  return promisify(exec)(command, { cwd: at(), env, maxBuffer: 2 ** 26 });
}

/** A few bursts show as much as many. */
async function runCommand(command, at) {
  const { stderr } = await shell(command.replace(/--bursts \d+/, "--bursts 3"), at);
  expect(stderr, command).not.toMatch(/warning/);
  if (/kedge (decode|run|events)/.test(command)) expect(stderr, command).toMatch(/^a +[1-9].*^Found \d+ burst/ms);
}

/** A script must print what the comments after its `console.log`s say. Of one that needs a radio, only the imports run. */
async function runScript(code, at) {
  const script = code.includes("Radio.open") ? code.match(/^import .*/gm).join("\n") : code;
  writeFileSync(at("script.mjs"), script);
  const expected = Array.from(script.matchAll(/console\.log.*; \/\/ (.*)/g), ([, line]) => `${line}\n`);
  expect(await shell("node script.mjs", at)).toEqual({ stdout: expected.join(""), stderr: "" });
}

/** Graphs are checked, and run only by an example that says so. */
function open(code, path) {
  if (/^connections:/m.test(code)) return loadGraph(path);
  return /^sweep:/m.test(code) ? loadScenario(path) : Link.load(path);
}

const hasWork = ({ examples }) =>
  examples.some((example) => ["js", "yaml"].includes(example.language) || commandsIn(example).some(isRun));

test.each(PAGES.filter(hasWork))("the examples of $path work", async ({ examples }) => {
  const at = await userFolder();
  for (const example of examples.filter(fileNameOf)) writeFileSync(at(fileNameOf(example)), example.code);
  for (const example of examples) {
    const { language, code } = example;
    if (language === "yaml") {
      expect(fileNameOf(example), `A name in a comment must start this:\n${code}`).toBeDefined();
      // A module is left to the command that runs its graph, which finds the installed package.
      if (!/^modules:/m.test(code)) await open(code, at(fileNameOf(example)));
    }
    if (language === "js" && !fileNameOf(example)) await runScript(code, at);
    for (const command of commandsIn(example).filter(isRun)) await runCommand(command, at);
  }
});
