import type { Command } from "commander";
import { demoSettings } from "../../flowgraphs/demo.js";
import { log } from "../../src/config/log.js";
import { parseSettings } from "../../src/config/settings.js";
import { addressSettings, withDashboard } from "./dashboard.js";
import { addFlags } from "./flags.js";

export function addDemo(program: Command): void {
  const command = program
    .command("demo")
    .description(
      "Simulate two users on one pilot in real time, and show Kedge beside a classic receiver on a live page",
    );
  const address = addFlags(command, addressSettings);
  const flags = addFlags(command, demoSettings);

  command.action(async () => {
    const settings = parseSettings(demoSettings, flags());
    const { runDemo } = await import("../dashboard/demo.js");
    await withDashboard(address(), (dashboard, signal) => {
      log.info("Open it in a browser. Ctrl-C stops the demo.");
      return runDemo(dashboard, settings, signal);
    });
  });
}
