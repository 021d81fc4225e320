import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { toCf32 } from "../hw/cf32.js";
import { Random } from "../src/dsp/random.js";
import { KEDGE, RATE_1_2 } from "../test/support/paths.js";
import { beside, figure, PYTHON, printTable, runRival } from "./measure.js";
import { inTempFolder, linkContents, SAMPLE_RATE, traffic } from "./scene.js";

const ANTENNAS = 8;
/** The short recording's bursts. The long one is the same ten times over: 2.4 GB. */
const BURSTS = 9600;
const REPEATS = 10;
const CODEWORDS_PER_BURST = 6;
const ONE_CORE = ["taskset", "-c", "0"];
/** The host's speed drifts, so those who are compared take turns this often, and each one's fastest run counts. */
const ROUNDS = 3;

function writeRecording(path, bytes, repeats) {
  const global = { "core:datatype": "ci16_le", "core:sample_rate": SAMPLE_RATE, "core:num_channels": ANTENNAS };
  writeFileSync(`${path}.sigmf-meta`, JSON.stringify({ global }));
  for (let repeat = 0; repeat < repeats; repeat++) appendFileSync(`${path}.sigmf-data`, bytes);
}

/** The whole command, from the start of Node to its exit. */
async function runKedge(at, recording, workers, { prefix = [], lines = "lines" } = {}) {
  const args = [KEDGE, "decode", at(recording), "--link", at("link.yaml"), "--workers", workers];
  const [command, ...rest] = [...prefix, process.execPath, "--import", beside("peak-memory.js"), ...args].map(String);
  const output = openSync(at(lines), "w");
  const start = performance.now();
  const child = spawn(command, rest, { stdio: ["ignore", output, "pipe"] });
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  if (status !== 0) throw new Error(`kedge decode failed: ${stderr}`);
  const delivered = () => readFileSync(at(lines), "utf8").split('"ok":true').length - 1;
  return { seconds, delivered, megabytes: Number(/peak (\d+)/.exec(stderr)[1]) / 1024 };
}

/** What the machine's two cores give to programs that share nothing, as the time for each of two recordings. */
async function runTwoApart(at) {
  const runs = await Promise.all(["left", "right"].map((lines) => runKedge(at, "long", 1, { lines })));
  return { seconds: Math.max(...runs.map(({ seconds }) => seconds)) / 2 };
}

async function fastestOf(contenders) {
  const fastest = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, run] of contenders.entries()) {
      const result = await run();
      if (result && !(fastest[index]?.seconds < result.seconds))
        fastest[index] = { ...result, delivered: result.delivered?.() };
    }
  }
  return fastest;
}

function gnuRadioJob(at, link) {
  // Soft bits as clean as the receiver's own, at about 14 dB, and four times as large, as GNU Radio's decoder needs.
  const random = new Random(1);
  const softBits = Float32Array.from(
    { length: BURSTS * CODEWORDS_PER_BURST * 256 },
    () => 4 * (0.2 * random.gaussian() - 1),
  );
  for (let repeat = 0; repeat < REPEATS; repeat++) appendFileSync(at("soft"), softBits);
  const pilots = link.pilots.map((pilot) => ({ re: [...pilot.real()], im: [...pilot.imaginary()] }));
  const files = { samples: at("long.sigmf-data"), softBits: at("soft"), code: RATE_1_2.file };
  writeFileSync(
    at("job.json"),
    JSON.stringify({ antennas: ANTENNAS, rolloff: link.waveform.rolloff, pilots, ...files }),
  );
  return [...ONE_CORE.slice(1), PYTHON, beside("rivals/gnuradio_front_end.py"), at("job.json")];
}

/** The traffic as ci16_le. */
async function recorded(sharedPilot, bursts) {
  const { link, chunks } = await traffic(ANTENNAS, sharedPilot, bursts);
  const floats = new Float32Array(new Uint8Array(Buffer.concat(chunks.map((samples) => toCf32(samples)))).buffer);
  const shorts = new Int16Array(floats.length);
  for (let i = 0; i < floats.length; i++) shorts[i] = Math.round(3000 * floats[i]);
  return { link, bytes: new Uint8Array(shorts.buffer), samples: (REPEATS * shorts.length) / (2 * ANTENNAS) };
}

/** Times `kedge decode` on the long recording, after whatever `before` runs on it, and prints the rates. */
async function compare(title, sharedPilot, bursts, before) {
  const { link, bytes, samples } = await recorded(sharedPilot, bursts);
  const sent = REPEATS * bursts * CODEWORDS_PER_BURST;
  const row = (name, { seconds, delivered }, base) => [
    name,
    figure(samples / seconds / 1e6),
    delivered === undefined ? "-" : `${((100 * delivered) / sent).toFixed(2)}%`,
    base ? `${figure(base.seconds / seconds)}×` : "-",
  ];
  await inTempFolder(async (at) => {
    writeFileSync(at("link.yaml"), JSON.stringify(linkContents(sharedPilot)));
    writeRecording(at("short"), bytes, 1);
    writeRecording(at("long"), bytes, REPEATS);
    const rows = await before(at, link, row);
    const withWorkers = (workers) => () => runKedge(at, "long", workers);
    const [one, two, apart] = await fastestOf([withWorkers(1), withWorkers(2), () => runTwoApart(at)]);
    printTable(`kedge decode: ${ANTENNAS} antennas, ${title}, ${figure(samples / 1e6)} million samples each`, [
      ["", "MS/s per antenna", "delivered", "ratio"],
      ...rows,
      row("Kedge, one worker", one, one),
      row("Kedge, two workers", two, one),
      row("Two commands at once, together", apart, one),
    ]);
    const memory = [["", "a tenth as long", "whole"]];
    for (const [index, whole] of [one, two].entries()) {
      const short = await runKedge(at, "short", index + 1);
      memory.push([`--workers ${index + 1}`, figure(short.megabytes), figure(whole.megabytes)]);
    }
    printTable("Peak memory, MB", memory);
  });
}

async function onOneCore(at, link, row) {
  const job = gnuRadioJob(at, link);
  const gnuRadio = (buffers) => runRival(ONE_CORE[0], [...job, buffers], "gnuradio");
  const [pinned, roomy] = await fastestOf([
    () => runKedge(at, "long", 1, { prefix: ONE_CORE }),
    () => gnuRadio("roomy"),
  ]);
  const rivals = roomy
    ? [
        row("GNU Radio, one core, large buffers", roomy, roomy),
        row("GNU Radio, one core, default buffers, one run", gnuRadio("stock"), roomy),
      ]
    : [];
  return [...rivals, row("Kedge, one core", pinned, roomy)];
}

export async function decode() {
  await compare("3 users on pilots of their own", false, BURSTS, onOneCore);
  await compare("2 of 3 users on one pilot", true, BURSTS / 2, () => []);
}
