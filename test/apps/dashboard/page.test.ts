// The page in real Chromium.
import { readFileSync } from "node:fs";
import { afterAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { runDemo } from "../../../apps/dashboard/demo.js";
import { demoSettings } from "../../../flowgraphs/demo.js";
import { hasChromium, launchChromium } from "../../support/browser.js";
import { eventually, serving, showing, slowGraph } from "../../support/dashboard.js";
import { makeLink } from "../../support/links.js";
import { needs } from "../../support/system.js";

let browser: Awaited<ReturnType<typeof launchChromium>> | undefined;
beforeEach(async (context) => {
  needs(context, hasChromium, "Chromium (Debian's chromium, or a path in CHROMIUM)");
  browser ??= await launchChromium();
}, 60_000);
afterAll(() => browser?.close(), 60_000);

async function open(url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, ...options });
  const [errors, requests] = [[], []];
  page.on("pageerror", ({ message }) => errors.push(message));
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()));
  page.on("request", (request) => requests.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
    expect(requests).toEqual([url]);
  });
  await page.goto(url);
  return page;
}

/** For each canvas, the share of its pixels that have a strong colour. Grids, labels and backgrounds are greys. */
const inkOf = (canvases) =>
  canvases.evaluateAll((all) =>
    all.map((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      let coloured = 0;
      for (let at = 0; at < data.length; at += 4) {
        const [red, green, blue, alpha] = [data[at], data[at + 1], data[at + 2], data[at + 3]];
        if (alpha > 100 && Math.max(red, green, blue) - Math.min(red, green, blue) > 60) coloured++;
      }
      return coloured / (data.length / 4);
    }),
  );

async function save(page, name) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name }).press("Enter"),
  ]);
  return readFileSync(await download.path());
}

test("the demo draws a smear beside four points, and the error rate follows the contamination", async () => {
  const settings = demoSettings.parse({ rate: 2e4 });
  const page = await open((await serving((dashboard, signal) => runDemo(dashboard, settings, signal))).url);
  const user = page.getByRole("figure", { name: "User a", exact: true });
  async function fer(lane) {
    const text = await user.locator(`[data-row=FER] [data-lane="${lane}"]`).innerText();
    const [errors, trials] = text
      .match(/(\d+) of (\d+)/)
      .slice(1)
      .map(Number);
    expect(trials).toBeGreaterThan(40);
    expect(text.startsWith("<")).toBe(errors === 0);
    return errors / trials;
  }

  await eventually(async () => {
    expect(await fer(1)).toBeGreaterThan(0.2);
    expect(await fer(0)).toBeLessThan(0.05);
    const [classic, own] = await inkOf(user.locator("canvas"));
    expect(classic).toBeGreaterThan(3 * own);
    expect(Math.min(...(await inkOf(page.locator("#users canvas, #trends canvas"))))).toBeGreaterThan(0);
  });
  const lastPlot = await page.getByRole("figure", { name: "Throughput" }).boundingBox();
  expect(lastPlot.y + lastPlot.height).toBeLessThan(720);

  // What is off the screen is drawn when it comes on.
  expect(await inkOf(page.locator("#array canvas"))).toEqual([0, 0, 0, 0]);
  await page.locator("#array").scrollIntoViewIfNeeded();
  await eventually(async () => expect(Math.min(...(await inkOf(page.locator("#array canvas"))))).toBeGreaterThan(0));
  await user.scrollIntoViewIfNeeded();

  const contamination = page.getByRole("slider", { name: "Contamination" });
  await contamination.press("Home");
  await eventually(async () => expect(await fer(1)).toBe(0));
  await contamination.press("End");
  await eventually(async () => expect(await fer(1)).toBeGreaterThan(0.5));

  await page.getByRole("button", { name: "Pause" }).press("Enter");
  await page.getByRole("status").getByText("Paused").waitFor();
  const rows = `${await save(page, "Save Frame error rate as CSV")}`.trim().split("\r\n");
  expect(rows[0]).toBe("time_s,window_s,user,lane,errors,codewords,fer,upper_bound");
  expect(Number(rows.at(-2).split(",")[6])).toBeCloseTo(await fer(1), 5);
  const picture = await save(page, "Save User a as PNG");
  expect(`${picture.subarray(1, 4)}`).toBe("PNG");
  expect(picture.readUInt32BE(16)).toBe(Math.round((await user.boundingBox()).width));
  expect(picture.length).toBeGreaterThan(20_000);
});

test("on a phone the page outlives its server, takes up another run, and keeps names as text", async () => {
  const first = await showing(slowGraph(makeLink()));
  const page = await open(first.url, { viewport: { width: 360, height: 740 }, colorScheme: "dark" });
  const status = page.getByRole("status");
  await status.getByText("Decoding").waitFor();
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const dark = await background();
  await page.getByRole("button", { name: "Use the light theme" }).click();
  expect(await background()).not.toBe(dark);

  await first.stop();
  await status.getByText("Reconnecting").waitFor();
  const name = "=<img src=x onerror=alert(1)><b>bold</b>";
  const graph = slowGraph(makeLink({ users: [{ name }] }));
  await showing(graph, { port: Number(new URL(first.url).port) });
  await page.getByRole("heading", { name: `User ${name}`, exact: true }).waitFor();
  await eventually(async () => expect(Math.min(...(await inkOf(page.locator("#users canvas"))))).toBeGreaterThan(0));
  expect(await page.locator("img").count()).toBe(0);
  expect(`${await save(page, `Save User ${name} as CSV`)}`.split("\r\n")[1]).toMatch(`'${name},auto,`);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

  // A setting that is refused says why, and goes back to what it was.
  await page.getByLabel("More settings of decode-bursts").press("Enter");
  const iterations = page.getByRole("textbox", { name: "Detector iterations", exact: true });
  await iterations.fill("0");
  await iterations.press("Enter");
  await page.getByRole("alert").getByText("detectorIterations: This must be at least 1, not 0.").waitFor();
  expect(await iterations.inputValue()).toBe("50");
  await iterations.fill("7");
  await iterations.press("Enter");
  await eventually(() => expect(graph.blocks.at(-1).settings.current.detectorIterations).toBe(7));

  // When the signal goes, so do its points.
  await graph.change("emulator", { snr: -40 });
  await iterations.fill("8");
  await iterations.press("Enter");
  await status.getByText("No signal").waitFor();
  await eventually(async () => expect(await inkOf(page.locator("#users canvas"))).toEqual([0, 0]));
});
