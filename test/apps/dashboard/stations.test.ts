import { expect, test } from "vitest";
import { emulator, findBursts, realtime, station, transmitter } from "../../../blocks/index.js";
import { Graph } from "../../../src/graph/graph.js";
import { hasChromium, launchChromium } from "../../support/browser.js";
import { eventually, showing } from "../../support/dashboard.js";
import { makeLink } from "../../support/links.js";
import { needs } from "../../support/system.js";

test("the page shows each station of a graph, with its gain and its bytes", async (context) => {
  needs(context, hasChromium, "Chromium (Debian's chromium, or a path in CHROMIUM)");
  const link = makeLink({ waveform: { maxCarrierOffset: 0 }, frame: { pilotSymbols: 128 } });
  const graph = new Graph();
  const sent = graph.from(transmitter({ link, rate: 16e3 })).to(realtime({ lossless: true }));
  for (const [seed, name] of ["north", "south"].entries()) {
    sent
      .to(emulator({ antennas: 4, snr: -5, seed }))
      .to(findBursts({ link }))
      .to(station({ link, name, head: seed === 0, detector: "mmse", workers: 1, deadline: 5 }));
  }
  const browser = await launchChromium();
  context.onTestFinished(() => browser.close(), 60_000);
  const page = await browser.newPage();
  await page.goto((await showing(graph)).url);
  await eventually(async () => {
    const [north, south] = await page.locator(".station:visible").allInnerTexts();
    expect(north).toMatch(/^north \(head\)\s+\+[1-9]/);
    expect(south).toMatch(
      /^south\s+\+[1-9].*FER 0\.\d+ alone.*\d k?B of backhaul; raw samples would take [\d.]+ [kM]B/s,
    );
  });
});
