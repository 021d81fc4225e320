import { spawnSync } from "node:child_process";
import { appendFileSync, closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { packFloats } from "../hw/datatypes.js";
import { Random } from "../src/dsp/random.js";
import { KEDGE, RATE_1_2 } from "../test/support/paths.js";
import { beside, figure, PYTHON, printTable, runRival } from "./measure.js";
import { inTempFolder, linkContents, SAMPLE_RATE, traffic } from "./scene.js";

const ANTENNAS = 8;
/** The short recording's bursts. The long one is the same ten times over: 1.2 GB. */
const BURSTS = 4800;
const REPEATS = 10;
const CODEWORDS_PER_BURST = 6;
/** Each program's best of this many runs counts, and they take turns. */
const ROUNDS = 2;
const ONE_CORE = ["taskset", "-c", "0"];

function writeRecording(path, bytes, repeats) {
  const global = { "core:datatype": "ci16_le", "core:sample_rate": SAMPLE_RATE, "core:num_channels": ANTENNAS };
  writeFileSync(`${path}.sigmf-meta`, JSON.stringify({ global }));
  for (let repeat = 0; repeat < repeats; repeat++) appendFileSync(`${path}.sigmf-data`, bytes);
}

/** The whole command, from the start of Node to its exit. */
function runKedge(at, recording, workers, prefix) {
  const reportMemory =
    "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";
  const args = [KEDGE, "decode", at(recording), "--link", at("link.yaml"), "--workers", workers];
  const [command, ...rest] = [...prefix, process.execPath, "--import", reportMemory, ...args].map(String);
  const output = openSync(at("lines"), "w");
  const start = performance.now();
  const { status, stderr, error } = spawnSync(command, rest, { stdio: ["ignore", output, "pipe"], encoding: "utf8" });
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  if (status !== 0) throw new Error(`kedge decode failed: ${error?.message ?? stderr}`);
  const delivered = readFileSync(at("lines"), "utf8").split('"ok":true').length - 1;
  return { seconds, delivered, megabytes: Number(/peak (\d+)/.exec(stderr)[1]) / 1024 };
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

export async function decode() {
  const { link, chunks } = await traffic(ANTENNAS, false, BURSTS);
  const toShorts = (samples) =>
    Int16Array.from(new Float32Array(packFloats(samples).buffer), (value) => Math.round(3000 * value));
  const bytes = Buffer.concat(chunks.map((samples) => new Uint8Array(toShorts(samples).buffer)));
  const samples = (REPEATS * bytes.length) / (4 * ANTENNAS);

  await inTempFolder((at) => {
    writeFileSync(at("link.yaml"), JSON.stringify(linkContents(false)));
    writeRecording(at("short"), bytes, 1);
    writeRecording(at("long"), bytes, REPEATS);
    const job = gnuRadioJob(at, link);
    const programs = [
      () => runRival(ONE_CORE[0], job, "gnuradio"),
      () => runKedge(at, "long", 1, ONE_CORE),
      () => runKedge(at, "long", 1, []),
      () => runKedge(at, "long", 2, []),
    ];
    const rounds = Array.from({ length: ROUNDS }, () => programs.map((run) => run()));
    const [gnuRadio, pinned, one, two] = programs.map(
      (_, index) => rounds.map((round) => round[index]).sort((a, b) => a?.seconds - b?.seconds)[0],
    );

    const sent = REPEATS * BURSTS * CODEWORDS_PER_BURST;
    const row = (name, { seconds, delivered }, base) => [
      name,
      figure(samples / seconds / 1e6),
      delivered === undefined ? "-" : `${((100 * delivered) / sent).toFixed(2)}%`,
      base ? `${figure(base.seconds / seconds)}×` : "-",
    ];
    printTable(`kedge decode: ${ANTENNAS} antennas, 3 users, ${figure(samples / 1e6)} million samples each`, [
      ["", "MS/s per antenna", "delivered", "ratio"],
      ...(gnuRadio ? [row("GNU Radio, part of the job, one core", gnuRadio, gnuRadio)] : []),
      row("Kedge, one core", pinned, gnuRadio),
      row("Kedge, one worker", one, one),
      row("Kedge, two workers", two, one),
    ]);
    printTable("Peak memory, MB", [
      ["", "a tenth as long", "whole"],
      ...[one, two].map(({ megabytes }, index) => [
        `--workers ${index + 1}`,
        figure(runKedge(at, "short", index + 1, []).megabytes),
        figure(megabytes),
      ]),
    ]);
  });
}
