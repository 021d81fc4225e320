import type { Command } from "commander";
import { BUILT_IN_BLOCKS } from "../../flowgraphs/load-graph.js";
import { describeSettings, type SettingSummary } from "../../src/config/describe.js";
import { KedgeError, suggest } from "../../src/config/errors.js";
import { formatTable } from "../../src/config/table.js";
import type { Declaration } from "../../src/graph/block.js";

const portsOf = ({ input, output }: Declaration) => `${input?.name ?? "source"} → ${output?.name ?? "sink"}`;

function cellsOf({ name, type, default: fallback, required, description, unit }: SettingSummary): string[] {
  return [name, type, required ? "required" : String(fallback ?? ""), unit ? `${description} (${unit})` : description];
}

function asText(declaration: Declaration): string {
  const rows = describeSettings(declaration.settings).map((summary) => {
    const [name, type, fallback, description] = cellsOf(summary);
    const isChoice = type.includes(" | ") && type !== "true | false";
    return [`  ${name}`, fallback, isChoice ? `${description}: ${type}` : description];
  });
  const heading = `${declaration.name} (${portsOf(declaration)})\n  ${declaration.description}\n`;
  return rows.length > 0 ? `${heading}\n${formatTable(rows, 3)}` : heading;
}

/** A block that has this many settings just as an earlier one has them refers to it. */
const FEWEST_SHARED = 8;

const code = (name: string) => `\`${name}\``;

function rowsOf({ settings }: Declaration): Map<string, string> {
  const rowOf = ([name, ...rest]: string[]) =>
    `| ${[code(name), ...rest.map((cell) => cell.replaceAll(" | ", ", "))].join(" | ")} |\n`;
  return new Map(describeSettings(settings).map((summary) => [summary.name, rowOf(cellsOf(summary))]));
}

function asMarkdown(declaration: Declaration, place: number, all: readonly Declaration[]): string {
  const { name, description, live = [] } = declaration;
  const rows = rowsOf(declaration);
  const sharedWith = (other: Declaration) => [...rowsOf(other)].filter(([setting, row]) => rows.get(setting) === row);
  const model = all.slice(0, place).find((other) => sharedWith(other).length >= FEWEST_SHARED);
  const shared = model ? sharedWith(model).map(([setting]) => setting) : [];
  const own = [...rows].filter(([setting]) => !shared.includes(setting)).map(([, row]) => row);
  const fixed = [...rows.keys()].filter((setting) => !live.includes(setting));
  const liveNames = live.length > fixed.length ? `all but ${fixed.map(code).join(", ")}` : live.map(code).join(", ");
  return [
    `## ${code(name)}\n`,
    `${portsOf(declaration)}. ${description}.\n`,
    own.length > 0 && `| Setting | Type | Default | Meaning |\n|---|---|---|---|\n${own.join("")}`,
    model && `As in [${code(model.name)}](#${model.name}): ${shared.map(code).join(", ")}.\n`,
    live.length > 0 && `Live settings: ${liveNames}.\n`,
  ]
    .filter(Boolean)
    .join("\n");
}

const MARKDOWN_HEADING = `# Blocks

This page is the output of \`kedge blocks --markdown\`. [Scripts and graphs](graphs.md) says how to connect blocks and write your own.
`;

export function addBlocks(program: Command): void {
  program
    .command("blocks")
    .description("List the blocks and their settings")
    .argument("[name]", "Only this block")
    .option("--markdown", "As a page of the manual")
    .action((name: string | undefined, { markdown }: { markdown?: boolean }) => {
      const all = BUILT_IN_BLOCKS.map(({ declaration }) => declaration);
      const chosen = all.filter((declaration) => name === undefined || declaration.name === name);
      const names = all.map((declaration) => declaration.name);
      if (chosen.length === 0) throw new KedgeError(`There is no block "${name}". ${suggest(String(name), names)}`);
      process.stdout.write((markdown ? [MARKDOWN_HEADING, ...chosen.map(asMarkdown)] : chosen.map(asText)).join("\n"));
    });
}
