// Graphs in YAML. docs/graphs.md describes the format.
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { describeSettings } from "../config/describe.js";
import { KedgeError, messageOf, suggest } from "../config/errors.js";
import { readSmallFile } from "../config/files.js";
import { fileVersion, parseSettings, SettingError, within } from "../config/settings.js";
import { YamlFile } from "../config/yaml-file.js";
import { Link } from "../link/link.js";
import { type Block, type Configured, isBlock } from "./block.js";
import { checkPorts, Graph, type Outlet } from "./graph.js";

const name = z.preprocess((value) => (typeof value === "number" ? String(value) : value), z.string());

export const graphSchema = z.strictObject({
  version: fileVersion,
  link: z.string().optional(),
  modules: z.array(z.string()).default([]),
  blocks: z.record(z.string(), z.looseObject({ type: z.string() })),
  connections: z.array(z.array(name).min(2)).min(1),
});

type GraphDescription = z.output<typeof graphSchema>;

/** The blocks that a module exports, or that its default function returns when it is handed `library`. */
async function blocksIn(path: string, library: object): Promise<Block[]> {
  readSmallFile(path);
  try {
    const module: Record<string, unknown> = await import(pathToFileURL(path).href);
    const made = typeof module.default === "function" && !isBlock(module.default) ? await module.default(library) : [];
    const blocks = [...Object.values(module), made].flat().filter(isBlock);
    if (blocks.length > 0) return blocks;
  } catch (error) {
    throw new KedgeError(`${path} failed to load: ${messageOf(error)}`, { cause: error });
  }
  throw new KedgeError(`${path} exports no block.`);
}

function configureAll(description: GraphDescription, types: readonly Block[], folder: string): Map<string, Configured> {
  const sharedPath = description.link;
  const link = sharedPath === undefined ? undefined : within(["link"], () => Link.load(resolve(folder, sharedPath)));

  function configure({ type, ...settings }: { type: string } & Record<string, unknown>): Configured {
    const block = types.findLast(({ declaration }) => declaration.name === type);
    const names = types.map(({ declaration }) => declaration.name);
    if (!block) throw new SettingError(["type"], `There is no block "${type}". ${suggest(type, names)}`);
    for (const { name, type } of describeSettings(block.declaration.settings)) {
      const value = settings[name];
      if (type === "path" && typeof value === "string" && value !== "-") settings[name] = resolve(folder, value);
      if (name === "link") settings.link ??= link;
    }
    return block(settings);
  }

  const entries = Object.entries(description.blocks);
  return new Map(entries.map(([name, entry]) => [name, within(["blocks", name], () => configure(entry))]));
}

/** For each block, the one that feeds it. */
function feedersOf({ connections }: GraphDescription, blocks: Map<string, Configured>): Map<string, string> {
  const feeders = new Map<string, string>();
  function connect(from: string | undefined, to: string): void {
    const block = blocks.get(to);
    if (!block) throw new KedgeError(`No block is called "${to}". ${suggest(to, [...blocks.keys()])}`);
    const feeder = from === undefined ? undefined : blocks.get(from);
    if (from === undefined || !feeder) return;
    checkPorts(from, feeder.declaration, to, block.declaration);
    const other = feeders.get(to) ?? from;
    if (other !== from) throw new KedgeError(`"${to}" is already fed by "${other}", and a block has one input.`);
    feeders.set(to, from);
  }
  for (const [row, chain] of connections.entries()) {
    for (const [place, to] of chain.entries()) within(["connections", row, place], () => connect(chain[place - 1], to));
  }
  return feeders;
}

function assemble(blocks: Map<string, Configured>, feeders: Map<string, string>): Graph {
  const graph = new Graph();
  const outlets = new Map<string, Outlet<unknown>>();
  for (const [name, block] of blocks) if (!block.declaration.input) outlets.set(name, graph.from(block, name));
  // A map's iterator also visits what is added on the way.
  for (const [feeder, outlet] of outlets) {
    for (const [name, block] of blocks) {
      if (feeders.get(name) !== feeder) continue;
      const next = within(["blocks", name], () => outlet.to(block, name));
      outlets.set(name, next);
    }
  }
  for (const [name, { declaration }] of blocks) {
    const complain = (problem: string) => new SettingError(["blocks", name], problem);
    if (declaration.input && !feeders.has(name)) throw complain("Nothing is connected to its input.");
    if (declaration.output && ![...feeders.values()].includes(name)) throw complain("Its output goes nowhere.");
  }
  const stranded = [...blocks.keys()].find((name) => !outlets.has(name));
  if (stranded) throw new SettingError(["blocks", stranded], "No source leads to it. A graph can't have a cycle.");
  return graph;
}

/**
 * Reads a graph, and checks every setting and connection. Nothing starts until it is run.
 * @param library What a module's default function is handed, to define its blocks with.
 */
export async function readGraph(path: string, builtIn: readonly Block[], library: object): Promise<Graph> {
  const file = new YamlFile(path);
  try {
    const description = parseSettings(graphSchema, file.contents);
    const types = [...builtIn];
    for (const [index, module] of description.modules.entries()) {
      const loading = blocksIn(resolve(dirname(path), module), library);
      types.push(
        ...(await loading.catch((error) => Promise.reject(new SettingError(["modules", index], messageOf(error))))),
      );
    }
    const blocks = configureAll(description, types, dirname(path));
    return assemble(blocks, feedersOf(description, blocks));
  } catch (error) {
    throw file.locate(error);
  }
}
