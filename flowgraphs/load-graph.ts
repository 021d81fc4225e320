import * as blocks from "../blocks/index.js";
import type { Block } from "../src/graph/block.js";
import type { Graph } from "../src/graph/graph.js";
import { readGraph } from "../src/graph/graph-file.js";
import * as kedge from "../src/index.js";

export const BUILT_IN_BLOCKS = Object.values(blocks) as unknown as readonly Block[];

/** Reads a YAML graph of Kedge's blocks and the user's own, and checks all of it. */
export function loadGraph(path: string): Promise<Graph> {
  return readGraph(path, BUILT_IN_BLOCKS, kedge);
}
