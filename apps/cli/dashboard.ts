// The dashboard's flags. Its code is loaded only when it is asked for.
import type { Command } from "commander";
import { z } from "zod";
import { realtime } from "../../blocks/realtime.js";
import type { Recording } from "../../hw/recording.js";
import { KedgeError } from "../../src/config/errors.js";
import { log } from "../../src/config/log.js";
import { parseSettings, setting } from "../../src/config/settings.js";
import type { Graph } from "../../src/graph/graph.js";
import type { Dashboard } from "../dashboard/dashboard.js";
import { addFlags } from "./flags.js";
import { runGraph, untilInterrupted } from "./run-graph.js";

export const addressSettings = z.strictObject({
  port: setting(z.int().min(0).max(65535).default(8470), "The dashboard's port, or 0 for any that is free"),
  host: setting(
    z.string().min(1).default("127.0.0.1"),
    "The address that the dashboard listens on. On any but loopback it needs a token, which is part of the URL printed",
  ),
});

/** Unless it is given a speed, a replay lasts at least this many seconds. */
const SHORTEST_REPLAY = 3;

/** The block that paces a recording for watching. One too short to see is slowed by a power of ten. */
export function replay({ samples, sampleRate }: Recording, speed: number | undefined) {
  const slowing = Math.max(0, Math.ceil(Math.log10((SHORTEST_REPLAY * sampleRate) / Math.max(samples, 1))));
  return realtime({ speed: speed ?? 1 / 10 ** slowing, lossless: true });
}

/** Serves the dashboard while `work` runs. */
export async function withDashboard(
  address: z.input<typeof addressSettings>,
  work: (dashboard: Dashboard, signal: AbortSignal) => Promise<unknown>,
): Promise<void> {
  const settings = { ...parseSettings(addressSettings, address), token: process.env.KEDGE_DASHBOARD_TOKEN };
  const dashboard = await (await import("../dashboard/dashboard.js")).Dashboard.open(settings);
  try {
    await untilInterrupted((signal) => {
      log.info(`The dashboard is at ${dashboard.url}`);
      return work(dashboard, signal);
    });
  } finally {
    await dashboard.close();
  }
}

/** Adds `--dashboard`. Returns a function that runs a graph, with the dashboard if it was asked for. */
export function addDashboardFlags(command: Command) {
  command.option("--dashboard", "Show a live page of constellations, error rates and health, and serve /metrics");
  const address = addFlags(command, addressSettings);

  /** @param awaitPage Start only once a page is open, as a replay should. */
  return async (graph: Graph, title: string, awaitPage = false): Promise<void> => {
    if (!command.getOptionValue("dashboard")) {
      const stray = Object.entries(address()).find(([, value]) => value !== undefined);
      if (stray) throw new KedgeError(`--${stray[0]} needs --dashboard.`);
      await runGraph(graph);
      return;
    }
    await withDashboard(address(), async (dashboard, signal) => {
      if (awaitPage) {
        log.info("The replay starts when the page is opened.");
        await dashboard.awaitPage(signal);
      }
      await dashboard.run(graph, { title }, signal);
      if (dashboard.pages > 0 && !signal.aborted) log.info("Finished. Close the page, or press Ctrl-C.");
      await dashboard.linger(signal);
    });
  };
}
