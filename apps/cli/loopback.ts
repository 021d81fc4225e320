import type { Command } from "commander";
import { z } from "zod";
import { BYSTANDER_POWER, loopback } from "../../flowgraphs/loopback.js";
import { channelSettings } from "../../src/channel/settings.js";
import { parseSettings, setting } from "../../src/config/settings.js";
import { formatTable } from "../../src/config/table.js";
import { formatRate } from "../../src/receive/tally.js";
import { addFlags } from "./flags.js";
import { runGraph } from "./run-graph.js";

const schema = z.strictObject({
  antennas: setting(channelSettings.antennas.unwrap().default(32), "Receive antennas"),
  snr: setting(z.number().default(15), "Symbol SNR on each antenna", "dB"),
  contamination: setting(z.number().min(0).default(0.6), "The power of the second user on the first one's pilot"),
  bursts: setting(z.int().min(1).default(100), "Bursts to send"),
  seed: channelSettings.seed,
});

export function addLoopback(program: Command): void {
  const command = program
    .command("loopback")
    .description("Simulate two users on one pilot, and compare the detectors on the same bursts");
  const flags = addFlags(command, schema);

  command.action(async () => {
    const settings = parseSettings(schema, flags());
    const { antennas, snr, contamination } = settings;
    process.stdout.write(
      `Simulated: ${antennas} antennas, Rayleigh fading, ${snr} dB. Users a and b share a pilot, at powers 1 and ` +
        `${contamination};\nc has its own, at ${BYSTANDER_POWER}. With no errors, a rate shows its 95% bound.\n\n`,
    );
    const { graph, link, tallies } = loopback(settings);
    const { sentBursts = 0 } = await runGraph(graph);
    const rows = link.users.flatMap(({ name, coding }) => {
      const sent = sentBursts * coding.codewords;
      const users = [...tallies.values()].flatMap((tally) => tally.users.get(name) ?? []);
      return [
        [`${name}: FER`, ...users.map(({ delivered }) => formatRate(Math.max(0, sent - delivered), sent))],
        [`${name}: BER`, ...users.map(({ bitErrors, bits }) => formatRate(bitErrors, bits))],
      ];
    });
    process.stdout.write(formatTable([["", ...tallies.keys()], ...rows]));
  });
}
