import type { Command } from "commander";
import { loadGraph } from "../../flowgraphs/load-graph.js";
import { log } from "../../src/config/log.js";
import { runGraph } from "./run-graph.js";

export function addRun(program: Command): void {
  program
    .command("run")
    .description("Run a graph, after checking all of its settings and connections")
    .argument("<graph>", "A YAML graph file")
    .option("--check", "Only check it")
    .action(async (path: string, { check }: { check?: boolean }) => {
      const graph = await loadGraph(path);
      if (check) log.info(`${path} is ready to run.`);
      else await runGraph(graph);
    });
}
