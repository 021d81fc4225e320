import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { beforeEach, expect, test, vi } from "vitest";
import { addTransmit } from "../../apps/cli/transmit.js";
import { sigmfSource } from "../../blocks/index.js";
import { Random } from "../../src/dsp/random.js";
import { kedge, linesOf, startKedge } from "../support/cli.js";
import { tempFolder } from "../support/files.js";
import { SHARED_PILOT_LINK } from "../support/paths.js";
import { jumpsIn, testRadio, useTestDriver } from "../support/radio.js";
import { refusalOf } from "../support/refusal.js";
import { collect, joined } from "../support/streams.js";

beforeEach(useTestDriver);

const LINK = ["--link", SHARED_PILOT_LINK];
const SEND = ["transmit", ...LINK, "--user", "c", "--rate", "200k"];
const MESSAGE = Buffer.from(new Random(1).bytes(26 * 12));
const payloadOf = (stdout) =>
  linesOf(stdout)
    .flatMap(({ ok, user, payload }) => (ok && user === "c" ? [payload] : []))
    .join("");

test("what transmit sends through the radio, record and decode give back, as does receive at an odd rate", async () => {
  const at = tempFolder({ message: MESSAGE });
  const options = { cwd: at() };
  // Asked for 200 kS/s, this radio gives 217.5.
  const odd = ["--device", testRadio({ air: at("air"), clock: 435e3 }), "--frequency", "915M"];
  const sent = await kedge([...SEND, ...odd, "--payload", "message"], options);
  expect(sent).toMatchObject({ status: 0, stderr: expect.stringMatching(/217.5 kS\/s.*Transmitted 12 bursts/s) });
  expect(sent.stderr).not.toMatch(/warning/);

  const listen = [...odd, "--duration", 0.1];
  const recorded = await kedge(["record", ...listen, "--rate", "200k", "--resample", "200k", "--output", "x"], options);
  expect(recorded).toMatchObject({ status: 0, stderr: expect.stringMatching(/Recorded 20,000 samples in x/) });
  expect(payloadOf((await kedge(["decode", "x", ...LINK], options)).stdout)).toBe(MESSAGE.toString("hex"));
  expect(JSON.parse(readFileSync(at("x.sigmf-meta"), "utf8"))).toMatchObject({
    global: { "core:sample_rate": 200e3, "core:hw": "Test radio (kedgetest)" },
    captures: [{ "core:frequency": 915e6, "core:datetime": expect.stringMatching(/^20.*Z$/) }],
  });

  const rates = ["--rate", "230k", "--symbol-rate", "100k"];
  const live = await kedge(["receive", ...listen, ...LINK, ...rates, "--max-latency", 60], options);
  expect(payloadOf(live.stdout)).toBe(MESSAGE.toString("hex"));
  expect(live).toMatchObject({ status: 0, stderr: expect.stringMatching(/Found 12 bursts/) });
});

test("a recording from a radio that overflows and is then unplugged is whole, with its gap and real rate", async () => {
  const at = tempFolder();
  const device = testRadio({ clock: 1.03e6, overflowAt: 2000, lose: 300, unplugAt: 5000, unplug: "throw" });
  const { status, stderr } = await kedge(["record", "--device", device, "--rate", "100k", "--output", at("x")]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/gives 103 kS\/s, not 100 kS\/s.*Recorded 5,000 samples.*Lost 300 samples.*Is it unplugged/s);
  const events = await collect(sigmfSource({ path: at("x") }));
  expect([joined(events).columns, events[0].sampleRate]).toEqual([5000, 103e3]);
  expect(events.filter(({ kind }) => kind === "gap")).toEqual(jumpsIn(events));
  expect(jumpsIn(events)).toMatchObject([{ start: 2000, lost: 300 }]);
});

test("Ctrl-C ends a recording and releases the radio", async () => {
  const at = tempFolder();
  const radio = ["--device", testRadio({ channels: 2, log: at("log") }), "--rate", "50k", "--gain", "5,agc"];
  const { child, done } = startKedge(["record", ...radio, "--output", at("x")]);
  await vi.waitUntil(() => statSync(at("x.sigmf-data"), { throwIfNoEntry: false })?.size > 0, { timeout: 30_000 });
  child.kill("SIGINT");
  expect(await done).toMatchObject({ status: 130, stderr: expect.stringMatching(/2 channels.*Recorded/s) });
  expect(readFileSync(at("log"), "utf8")).toMatch(/gain 0 5\n.*close\n$/s);
});

test("devices lists what a radio can do", async () => {
  const { stdout } = await kedge(["devices", "--device", "driver=kedgetest,channels=2"]);
  expect(stdout.replace(/\s+/g, " ")).toContain(
    "Kedge's test radio --device channels=2,driver=kedgetest hardware Test radio clock sources internal, external " +
      "time sources internal, external hardware time yes receive channels 0, 1 frequency 50 MHz to 6 GHz " +
      "rate 10 kS/s, 50 kS/s to 20 MS/s bandwidth 200 kHz to 56 MHz gain 0 dB to 60 dB, or agc antennas TX/RX, RX2 transmit",
  );
});

test("without libSoapySDR a radio command says what to install, and the others work", async () => {
  const options = { cwd: tempFolder()(), env: { ...process.env, KEDGE_SOAPY_LIBRARY: "/no/libSoapySDR.so" } };
  const { status, stderr } = await kedge(["receive", "--device", testRadio(), ...LINK, "--rate", "1M"], options);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^error: .*Radios need SoapySDR 0.8.*apt install libsoapysdr0.8/s);
  expect((await kedge([...SEND, "--bursts", 1, "--output", "x"], options)).status).toBe(0);
});

test("SoapySDR 0.7, whose functions differ, is refused before any is called", async () => {
  const at = tempFolder({ "old.cpp": 'extern "C" const char *SoapySDR_getABIVersion() { return "0.7"; }' });
  execFileSync("c++", ["-shared", "-fPIC", at("old.cpp"), "-o", at("old.so")]);
  const env = { ...process.env, KEDGE_SOAPY_LIBRARY: at("old.so") };
  expect((await kedge(["devices", "--device", "driver=kedgetest"], { env })).stderr).toMatch(
    /need SoapySDR 0.8, not 0.7/,
  );
});

test.each([
  [[], /Say where the bursts go/],
  [["--device", "driver=kedgetest"], /--frequency: A radio must be told where to transmit/],
])("nothing is transmitted by default: %j", async (flags, message) => {
  expect(await refusalOf(addTransmit, [...SEND, ...flags])).toMatch(message);
});
