import { expect, onTestFinished, test } from "vitest";
import { sigmfSink } from "../../../blocks/index.js";
import { Link } from "../../../src/link/link.js";
import { kedge, linesOf, startKedge } from "../../support/cli.js";
import { connect, eventually } from "../../support/dashboard.js";
import { tempFolder } from "../../support/files.js";
import { SHARED_PILOT_LINK } from "../../support/paths.js";
import { testRadio, useTestDriver } from "../../support/radio.js";
import { collect, onAir } from "../../support/streams.js";

const LINK = ["--link", SHARED_PILOT_LINK];

async function start(args) {
  const started = startKedge([...args, "--port", 0]);
  onTestFinished(() => void started.child.kill("SIGKILL"));
  const url = await eventually(() => started.output.stderr.match(/The dashboard is at (\S+)/)[1]);
  return { ...started, url };
}

test("kedge demo prints its address, decodes with no page open, and stops at Ctrl-C", async () => {
  const { child, done, url } = await start(["demo", "--rate", "20k"]);
  await eventually(async () =>
    expect(await (await fetch(`${url}metrics`)).text()).toMatch(/user="b",result="delivered"} [1-9]/),
  );
  await connect(url);
  child.kill("SIGINT");
  expect((await done).status).toBe(130);
});

test("a replay waits for the page, gives what a plain decode gives, and ends when the page is closed", async () => {
  const path = tempFolder()("heard.sigmf-meta");
  await collect(await onAir(Link.load(SHARED_PILOT_LINK), { antennas: 8, snr: 15 }), sigmfSink({ path }));
  const plain = kedge(["decode", path, ...LINK]);
  const { done, output, url } = await start(["decode", path, ...LINK, "--dashboard", "--speed", 1e-5]);
  const page = await connect(url);
  await eventually(() => expect(page.all("setup")).toHaveLength(1));
  expect(await page.change("realtime", "speed", 100)).toBeUndefined();
  await eventually(() => expect(page.frames.at(-1).status.title).toBe("Finished"));
  expect(page.all("moments").reduce((sum, { bursts }) => sum + bursts, 0)).toBe(10);
  expect(page.all("points").length).toBeGreaterThan(0);
  page.socket.close();
  expect((await done).status).toBe(0);
  expect(linesOf(output.stdout)).toHaveLength(60);
  expect(output.stdout).toBe((await plain).stdout);
});

test("the page sets a radio's gain and frequency, and shows what the radio really took", async (context) => {
  useTestDriver(context);
  const device = testRadio({ channels: 2, signal: "noise" });
  const { url } = await start(["receive", "--device", device, "--rate", "50k", ...LINK, "--dashboard"]);
  const page = await connect(url);
  const shown = () =>
    page
      .all("setup")
      .at(-1)
      .panels[0].controls.map(({ value }) => value);
  await eventually(() => expect(shown()[0]).toHaveLength(2));
  expect(await page.change("radio-source", "gain", "30, agc")).toBeUndefined();
  expect(await page.change("radio-source", "frequency", "915M")).toBeUndefined();
  expect(await page.change("radio-source", "frequency", "1M")).toMatch(/50 MHz/);
  expect(await page.change("radio-source", "gain", "1,2,3")).toMatch(/one for each channel \(2\)/);
  await eventually(() => expect(shown()).toEqual([[30, "agc"], 915e6]));
});
