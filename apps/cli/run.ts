import type { Command } from "commander";
import { loadGraph } from "../../flowgraphs/load-graph.js";
import { log } from "../../src/config/log.js";
import { addDashboardFlags } from "./dashboard.js";

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .description("Run a graph, after checking all of its settings and connections")
    .argument("<graph>", "A YAML graph file")
    .option("--check", "Only check it");
  const run = addDashboardFlags(command);

  command.action(async (path: string, { check }: { check?: boolean }) => {
    const graph = await loadGraph(path);
    if (check) log.info(`${path} is ready to run.`);
    else await run(graph, path);
  });
}
