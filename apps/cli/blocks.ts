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

function asMarkdown(declaration: Declaration): string {
  const rows = describeSettings(declaration.settings).map((summary) => {
    const [name, ...rest] = cellsOf(summary);
    return `| ${[`\`${name}\``, ...rest].map((cell) => cell.replaceAll(" | ", ", ")).join(" | ")} |\n`;
  });
  const table = rows.length > 0 ? `\n| Setting | Type | Default | Meaning |\n|---|---|---|---|\n${rows.join("")}` : "";
  return `## \`${declaration.name}\`\n\n${portsOf(declaration)}. ${declaration.description}.\n${table}`;
}

const MARKDOWN_HEADING = `# Blocks

This page is the output of \`kedge blocks --markdown\`. [Graphs](graphs.md) says how to connect blocks and write your own.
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
