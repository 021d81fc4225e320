import type { Command } from "commander";
import type { ChannelCapabilities, FoundRadio } from "../../hw/soapy/capabilities.js";
import { formatRanges } from "../../hw/soapy/units.js";
import { log, printable } from "../../src/config/log.js";
import { formatTable } from "../../src/config/table.js";

/** Channels that can do the same are listed together. */
function channelRows(direction: string, channels: readonly ChannelCapabilities[]): string[][] {
  const kinds = new Map<string, number[]>();
  for (const [index, channel] of channels.entries()) {
    const kind = JSON.stringify(channel);
    kinds.set(kind, [...(kinds.get(kind) ?? []), index]);
  }
  return [...kinds.values()].flatMap((numbers) => {
    const { antennas, frequency, rate, bandwidth, gain, agc } = channels[numbers[0]];
    return [
      [`  ${direction}`, `channel${numbers.length > 1 ? "s" : ""} ${numbers.join(", ")}`],
      ["    frequency", formatRanges(frequency, "Hz")],
      ["    rate", formatRanges(rate, "S/s")],
      ["    bandwidth", formatRanges(bandwidth, "Hz")],
      ["    gain", `${formatRanges([gain], "dB")}${agc ? ", or agc" : ""}`],
      ["    antennas", antennas.join(", ")],
    ];
  });
}

function describe(radio: FoundRadio): string {
  const rows =
    "error" in radio
      ? [["  error", radio.error]]
      : [
          ["  hardware", radio.hardware],
          ["  clock sources", radio.clockSources.join(", ")],
          ["  time sources", radio.timeSources.join(", ")],
          ["  hardware time", radio.hardwareTime ? "yes" : "no"],
          ...channelRows("receive", radio.receive),
          ...channelRows("transmit", radio.transmit),
        ];
  const filled = [["  --device", radio.device], ...rows].filter(([, value]) => value !== "");
  return `${printable(radio.label)}\n${formatTable(filled, 2)}`;
}

export function addDevices(program: Command): void {
  program
    .command("devices")
    .description("List the SoapySDR radios, and what each can do")
    .option("--device <args>", "Only those that match, such as driver=uhd. Unset, some drivers search the network", "")
    .option("--json", "Print a JSON line for each")
    .action(async ({ device, json }: { device: string; json?: boolean }) => {
      const { findRadios } = await import("../../hw/soapy/capabilities.js");
      const radios = findRadios(device);
      const texts = radios.map((radio) => (json ? `${JSON.stringify(radio)}\n` : describe(radio)));
      process.stdout.write(texts.join(json ? "" : "\n"));
      if (radios.length > 0) return;
      log.info(
        "Found no radio. Check that it is plugged in, that you may open it, and that its SoapySDR module is installed " +
          "(on Debian, soapysdr-module-all has them all).",
      );
    });
}
