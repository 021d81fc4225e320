import type { Command } from "commander";
import { verifyChecksums } from "../../hw/checksum.js";
import { asArray } from "../../hw/combine.js";
import { expandPattern, openFiles } from "../../hw/inputs.js";
import type { Recording } from "../../hw/recording.js";
import { log } from "../../src/config/log.js";
import { parseSettings } from "../../src/config/settings.js";
import { counted, formatTable } from "../../src/config/table.js";
import { addFlags } from "./flags.js";
import { inputSettings } from "./input.js";

const MOST_LISTED = 8;
const PREFIXES = ["", "k", "M", "G"];

function withPrefix(value: number, unit: string): string {
  const power = Math.max(0, Math.min(Math.floor(Math.log10(Math.abs(value)) / 3), PREFIXES.length - 1));
  return `${Number((value / 1000 ** power).toPrecision(12))} ${PREFIXES[power]}${unit}`;
}

function listOf(items: readonly string[]): string {
  const distinct = [...new Set(items)];
  const more = distinct.length > MOST_LISTED ? ` and ${distinct.length - MOST_LISTED} more` : "";
  return distinct.slice(0, MOST_LISTED).join(", ") + more;
}

function describeGaps({ gaps }: Recording): string {
  if (gaps.length === 0) return "none";
  const lost = gaps.reduce((sum, gap) => sum + gap.lost, 0);
  return `${gaps.length}, losing ${counted(lost, "sample")}, at ${listOf(gaps.map(({ start }) => String(start)))}`;
}

function factsOf(recording: Recording): [string, unknown][] {
  const { datasets, channels, sampleRate, samples } = recording;
  const { captures = [], json = {} } = datasets[0].metadata ?? {};
  const global = (json.global ?? {}) as Record<string, unknown>;
  const hasRate = !Number.isNaN(sampleRate);
  const duration = hasRate ? `, ${Number((samples / sampleRate).toPrecision(6))} s` : "";
  const frequencies = captures.flatMap((capture) => capture["core:frequency"] ?? []);
  return [
    ["Data", listOf(datasets.map(({ file }) => file.name))],
    ["Datatype", listOf(datasets.map(({ datatype }) => datatype.name))],
    ["Channels", channels],
    ["Sample rate", hasRate ? withPrefix(sampleRate, "S/s") : "not stated: decoding needs --rate"],
    ["Length", counted(samples, "sample") + duration],
    ["Gaps", describeGaps(recording)],
    ["Frequency", listOf(frequencies.map((frequency) => withPrefix(frequency, "Hz")))],
    ["Start time", captures[0]?.["core:datetime"]],
    ["Hardware", global["core:hw"]],
    ["Recorder", global["core:recorder"]],
    ["Author", global["core:author"]],
    ["Description", global["core:description"]],
    ["Annotations", Array.isArray(json.annotations) && json.annotations.length],
  ];
}

function print(facts: readonly [string, unknown][]): void {
  const known = facts.filter(([, value]) => value && typeof value !== "object");
  process.stdout.write(
    formatTable(
      known.map(([name, value]) => [name, String(value)]),
      2,
    ),
  );
}

export function addInfo(program: Command): void {
  const command = program
    .command("info")
    .description("Describe a recording, and verify its checksum")
    .argument("<recording...>", "SigMF or raw samples, or a file for each antenna");
  const flags = addFlags(command, inputSettings);

  command.action(async (patterns: string[]) => {
    const { checksum, ...options } = parseSettings(inputSettings, flags());
    const recording = asArray(openFiles(patterns.flatMap(expandPattern), options, Number.NaN));
    print(factsOf(recording));
    for (const warning of recording.warnings) log.warn(warning);
    if (!checksum || recording.datasets.every(({ sha512 }) => !sha512)) return;
    const mismatches = await verifyChecksums(recording);
    print([["Checksum".padEnd("Sample rate".length), mismatches.length > 0 ? "wrong" : "right"]]);
    for (const warning of mismatches) log.warn(warning);
  });
}
