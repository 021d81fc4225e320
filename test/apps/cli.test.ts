import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { createProgram } from "../../apps/cli/program.js";
import { openRecording } from "../../hw/index.js";
import { Random } from "../../src/dsp/random.js";
import { kedge, linesOf, startKedge } from "../support/cli.js";
import { tempFolder } from "../support/files.js";
import { linkContents } from "../support/links.js";
import { fromRoot, KEDGE, SHARED_PILOT_LINK } from "../support/paths.js";
import { refusalOf } from "../support/refusal.js";
import { needs } from "../support/system.js";

const LINK = ["--link", SHARED_PILOT_LINK];
const payloadOf = (stdout, name) =>
  linesOf(stdout)
    .filter(({ user, ok }) => ok && user === name)
    .map(({ payload }) => payload)
    .join("");

function addEveryCommand(program) {
  for (const command of createProgram().commands) program.addCommand(command);
}

/** What `kedge blocks` prints. It runs in this process, which saves starting one. */
function blocks(...flags) {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  try {
    createProgram().parse(["blocks", ...flags], { from: "user" });
    return write.mock.calls.map(([text]) => text).join("");
  } finally {
    write.mockRestore();
  }
}

test("transmit, emulate and decode: every line has the fields of the contract, and the summary counts them", async () => {
  const options = { cwd: tempFolder()() };
  await kedge(["transmit", ...LINK, "--user", "a", "c", "--bursts", 5, "--output", "sent.sigmf-meta"], options);
  const channel = ["--antennas", 4, "--snr", 15, "--user", "carrierOffset=0.2k,delay=2", "--user", "power=0.5,delay=2"];
  await kedge(["emulate", "sent.sigmf-meta", ...channel, "--output", "heard.sigmf-meta"], options);
  const { status, stdout, stderr } = await kedge(
    ["decode", "heard.sigmf-meta", ...LINK, "--detector", "joint-qp"],
    options,
  );
  const lines = linesOf(stdout);
  expect(status).toBe(0);
  expect(lines).toHaveLength(5 * 3 * 2);
  expect(lines[0]).toMatchObject({
    user: "a",
    sample: 130,
    codeword: 0,
    ok: true,
    payload: expect.stringMatching(/^[0-9a-f]{26}$/),
  });
  expect(lines.filter(({ ok, payload }) => ok !== (payload !== undefined))).toEqual([]);
  expect(lines.filter(({ user }) => user === "c").map(({ sample }) => sample)).toEqual(
    [0, 0, 1, 1, 2, 2, 3, 3, 4, 4].map((n) => 130 + 768 * n),
  );
  expect(stderr).toMatch(/^c +10 +0 +0 +<0\.259 +<2\.9e-3 /m);
  expect(stderr).toMatch(/Found 5 bursts/);
});

test("a payload arrives whole, filled up with zeros, also at a rate that is no multiple of the symbol rate", async () => {
  const bytes = Buffer.from(new Random(1).bytes(100));
  const options = { cwd: tempFolder({ message: bytes })() };
  const rates = ["--symbol-rate", "250k", "--rate", "1.2M"];
  const sent = await kedge(
    ["transmit", ...LINK, "--user", "c", "--payload", "message", ...rates, "--output", "x"],
    options,
  );
  expect(sent.stderr).toMatch(/filled up with 4 zero bytes.*Wrote 4 bursts/s);
  expect(openRecording(`${options.cwd}/x`).sampleRate).toBe(1.2e6);
  const { stdout } = await kedge(["decode", "x", ...LINK, "--symbol-rate", "250k"], options);
  expect(payloadOf(stdout, "c")).toBe(`${bytes.toString("hex")}00000000`);
});

test("a payload that doesn't fit in the bursts asked for is warned of", async () => {
  const options = { cwd: tempFolder()(), input: "x".repeat(100) };
  const { stderr } = await kedge(
    ["transmit", ...LINK, "--user", "c", "--payload", "-", "--bursts", 1, "--output", "x"],
    options,
  );
  expect(stderr).toMatch(/warning: Only the payload's first 26 bytes fit in 1 burst/);
});

test.each([
  [["decode", "gone.sigmf-meta", ...LINK], /Cannot read gone\.sigmf-meta: no such file or directory/],
  [["decode", "bare.sigmf-meta", ...LINK], /Cannot read bare\.sigmf-data: no such file or directory/],
  [["decode", "x.sigmf-meta", "--link", "gone.yaml"], /Cannot read gone\.yaml: no such file or directory/],
  [
    ["decode", "x.sigmf-meta", "--link", "typo.yaml"],
    /typo\.yaml, line 11: frame\.modulaton: .*Did you mean "modulation"/,
  ],
  [["decode", "x.sigmf-meta", "--link", "misfit.yaml"], /misfit\.yaml, line \d+: .*The code doesn't fit the frame/],
  [["decode", "x.sigmf-meta", ...LINK, "--detector", "mmes"], /--detector: .*Did you mean "mmse"/],
  [
    ["decode", "x.sigmf-meta", ...LINK, "--diagonal-loading", "lots"],
    /--diagonal-loading: This must be a number, not "lots"/,
  ],
  [
    ["decode", "x.sigmf-meta", ...LINK, "--rate", "1k"],
    /In block "find-bursts": waveform\.maxCarrierOffset is 500 Hz, but/,
  ],
  [["transmit", ...LINK, "--user", "d", "--output", "y"], /The link has no user "d"/],
  [["transmit", ...LINK, "--output", "x"], /x\.sigmf-meta already exists/],
  [["transmit", ...LINK, "--output", "no/where"], /Cannot write no\/where: there is no folder no/],
  [["transmit", ...LINK, "--payload", "gone", "--output", "y"], /Cannot read gone: no such file/],
  [
    ["transmit", ...LINK, "--rate", "1k", "--symbol-rate", "2k", "--output", "y"],
    /--symbol-rate: This must be at most/,
  ],
  [["transmit", ...LINK, "--gain", 3, "--output", "y"], /--gain needs --device/],
  [["emulate", "x", "--user", "powr=1", "--output", "y"], /--user powr: .*Did you mean "power"/],
  [["run", "gone.yaml"], /Cannot read gone\.yaml/],
  [["blocks", "frame_sync"], /Did you mean "frame-sync"/],
])("%j is refused in one line", async (args, message) => {
  const meta = JSON.stringify({ global: { "core:datatype": "ci8", "core:sample_rate": 1e6 } });
  const at = tempFolder({
    "x.sigmf-meta": meta,
    "x.sigmf-data": new Random(1).bytes(8000),
    "bare.sigmf-meta": meta,
    "typo.yaml": readFileSync(SHARED_PILOT_LINK, "utf8").replace("modulation", "modulaton"),
    "misfit.yaml": JSON.stringify(linkContents({ frame: { modulation: "qam64" } })),
  });
  process.chdir(at());
  onTestFinished(() => process.chdir(fromRoot("")));
  const refusal = await refusalOf(addEveryCommand, args);
  expect(refusal).toMatch(message);
  expect(refusal).not.toContain("\n");
});

test("a mistake ends the command with one line, no stack trace and a status of 1", async () => {
  expect(await kedge(["loopback", "--snr", "high"])).toEqual({
    status: 1,
    stdout: "",
    stderr: 'error: --snr: This must be a number, not "high".\n',
  });
});

const ENDLESS = `version: 1
link: ${JSON.stringify(SHARED_PILOT_LINK)}
blocks:
  sender: { type: transmitter, users: [c] }
  file: { type: sigmf-sink, path: sent }
  find: { type: find-bursts }
  decode: { type: decode-bursts }
  lines: { type: json-lines }
  copy: { type: json-lines, path: copy.jsonl }
  totals: { type: summary }
connections: [[sender, file], [sender, find, decode, lines], [decode, copy], [decode, totals]]
`;

test("Ctrl-C flushes every sink of a graph that would run for ever", async () => {
  const at = tempFolder({ "graph.yaml": ENDLESS });
  const { child, output, done } = startKedge(["run", at("graph.yaml")]);
  await vi.waitUntil(() => output.stdout.length > 0, { timeout: 30_000 });
  child.kill("SIGINT");
  const { status, stdout, stderr } = await done;
  expect(status).toBe(130);
  expect(readFileSync(at("copy.jsonl"), "utf8")).toBe(stdout);
  expect(stderr).toMatch(new RegExp(`^c +${linesOf(stdout).filter(({ ok }) => ok).length} `, "m"));
  expect((await kedge(["decode", at("sent"), ...LINK])).stdout).toBe(stdout);
});

test("Ctrl-C stops a transmitter that is waiting for standard input", async () => {
  const at = tempFolder();
  const { child, done } = startKedge(["transmit", ...LINK, "--user", "c", "--payload", "-", "--output", at("x")]);
  child.stdin.write("x".repeat(30));
  await vi.waitUntil(() => statSync(at("x.sigmf-data"), { throwIfNoEntry: false })?.size > 0, { timeout: 30_000 });
  child.kill("SIGINT");
  expect(await done).toMatchObject({ status: 130, stderr: expect.stringMatching(/Wrote 1 burst/) });
});

test("a reader that goes away stops the graph without an error", async () => {
  const { child, done } = startKedge(["run", tempFolder({ "graph.yaml": ENDLESS })("graph.yaml")]);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await done).toMatchObject({ status: 0, stderr: expect.not.stringMatching(/error/i) });
});

test("on a terminal, decode shows a progress bar and a summary, and no JSON", async (context) => {
  needs(context, spawnSync("script", ["--version"]).status === 0, "util-linux's script (Debian's bsdutils)");
  const at = tempFolder();
  await kedge(["transmit", ...LINK, "--user", "c", "--bursts", 3, "--output", at("x")]);
  writeFileSync(at("go.sh"), `"${process.execPath}" "${KEDGE}" decode x --link "${SHARED_PILOT_LINK}"`);
  const screen = execFileSync("script", ["-qec", "sh go.sh", "/dev/null"], { cwd: at(), encoding: "utf8" });
  expect(screen).toMatch(/░.* 0% .*delivered.*Found 3 bursts/s);
  expect(screen).not.toMatch(/payload/);
});

test("the loopback shows joint-qp ahead of every classic detector", async () => {
  const { stdout } = await kedge(["loopback", "--bursts", 20]);
  expect(stdout).toMatch(/mf +mmse +dlmv +joint-qp/);
  const [mf, mmse, dlmv, jointQp] = /b: FER(.*)/
    .exec(stdout)[1]
    .match(/[\d.]+(e-\d)?/g)
    .map(Number);
  expect(Math.min(mf, mmse, dlmv)).toBeGreaterThan(0.5);
  expect(jointQp).toBeLessThan(0.1);
});

test("the list of blocks gives ports, defaults and units, and the manual's page is that list", () => {
  expect(blocks()).toMatch(/emulator \(samples → samples\).*users\.clockError +0 +.*\(ppm\)/s);
  expect(blocks("--markdown")).toBe(readFileSync(fromRoot("docs/blocks.md"), "utf8"));
});
