// The public surface as it is now, as a line for each promise: "flag decode --link", "setting emulator.snr in dB".
import { readdirSync, readFileSync } from "node:fs";
import { vi } from "vitest";
import { z } from "zod";
import { createProgram } from "../../apps/cli/program.js";
import { jsonLines } from "../../blocks/index.js";
import { BUILT_IN_BLOCKS } from "../../flowgraphs/load-graph.js";
import { graphSchema } from "../../src/graph/graph-file.js";
import { Graph, ports } from "../../src/index.js";
import { toCsv } from "../../src/lab/results.js";
import { scenarioSchema } from "../../src/lab/scenario.js";
import { receiverSchema, setupSchema } from "../../src/lab/setup.js";
import { linkSchema } from "../../src/link/schema.js";
import { linesOf, startKedge } from "../support/cli.js";
import { tempFolder } from "../support/files.js";
import { fromRoot } from "../support/paths.js";
import { sourceOf } from "../support/running.js";
import { scenario, simulate } from "../support/scenarios.js";

const read = (path) => readFileSync(fromRoot(path), "utf8");
const matches = (text, pattern) => Array.from(text.matchAll(pattern), ([, match]) => match);

/** The classes and interfaces whose members users see, and where the build declares them. */
const TYPES = {
  "src/kernels/matrix": ["ComplexMatrix"],
  "src/link/link": ["Link", "User"],
  "src/dsp/stream": ["Chunk", "Gap"],
  "src/receive/codeword": ["Codeword"],
  "src/graph/graph": ["Graph", "Outlet", "RunOptions", "BlockError"],
  "src/graph/block": ["Declaration"],
  "src/graph/context": ["Context"],
  "src/graph/credit": ["Credit"],
  "src/graph/live-settings": ["LiveSettings"],
  "src/config/log": ["Log"],
  "hw/recording": ["Recording"],
  "hw/sigmf/writer": ["SigmfWriter", "SigmfOptions"],
  "hw/soapy/radio": ["Radio"],
  "hw/soapy/radio-group": ["RadioGroup"],
  "hw/soapy/tuner": ["Tuning"],
};

function membersOf(file, type) {
  const [, body] = new RegExp(`(?:class|interface) ${type}\\b[^\\n]*\\n(.*?)^}`, "ms").exec(read(`dist/${file}.d.ts`));
  return matches(body, /^ {4}(?:static |readonly |get )*(\w+)\??[(:<]/gm);
}

function library() {
  const entries = Object.entries(JSON.parse(read("package.json")).exports).filter(([, path]) => path.endsWith(".js"));
  const exports = entries.flatMap(([entry, path]) =>
    matches(read(path.replace(/js$/, "d.ts")), /export (?:type )?{(.*?)}/gs)
      .flatMap((names) => matches(names, /(\w+),?\s*(?:,|$)/g))
      .map((name) => `export kedge${entry.slice(1)} ${name}`),
  );
  const members = Object.entries(TYPES).flatMap(([file, types]) =>
    types.flatMap((type) => membersOf(file, type).map((name) => `member ${type}.${name}`)),
  );
  return [...exports, ...members, ...Object.keys(ports).map((name) => `member ports.${name}`)];
}

function commands() {
  return createProgram().commands.flatMap((command) => [
    `command ${command.name()}`,
    ...command.registeredArguments.map((argument) => `argument ${command.name()} ${argument.name()}`),
    ...command.options.map(({ long }) => `flag ${command.name()} ${long}`),
  ]);
}

/** Every field, with its unit and each of its choices. The fields of a kind go under its name. */
function fieldsIn(schema, path) {
  const kind = schema.properties?.kind?.const;
  const choices = schema.enum ?? (schema.const === undefined ? [] : [schema.const]);
  return [
    ...choices.map((choice) => `${path} = ${choice}`),
    ...(schema.anyOf ?? schema.oneOf ?? []).flatMap((option) => fieldsIn(option, path)),
    ...(schema.items ? fieldsIn(schema.items, path) : []),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, field]) => {
      const own = [path, name !== "kind" && kind, name].filter(Boolean).join(".");
      return [field.unit ? `${own} in ${field.unit}` : own, ...fieldsIn(field, own)];
    }),
  ];
}

const fieldsOf = (schema, path) => fieldsIn(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }), path);

function blocks() {
  return BUILT_IN_BLOCKS.flatMap(({ declaration: { name, input, output, settings, live = [] } }) => [
    `block ${name} from ${input?.name ?? "nothing"} to ${output?.name ?? "nothing"}`,
    ...fieldsOf(settings, `setting ${name}`),
    ...live.map((setting) => `live ${name}.${setting}`),
  ]);
}

function files() {
  return [
    ...fieldsOf(linkSchema, "field link"),
    ...fieldsOf(graphSchema, "field graph"),
    ...fieldsOf(scenarioSchema, "field scenario"),
    ...fieldsOf(setupSchema, "field scenario"),
    ...fieldsOf(receiverSchema, "field scenario.detectors"),
  ];
}

function keysIn(value, path) {
  if (typeof value !== "object") return [];
  return Object.entries(value).flatMap(([name, inner]) => [`${path}.${name}`, ...keysIn(inner, `${path}.${name}`)]);
}

async function outputs() {
  const path = tempFolder()("lines");
  const everything = Object.fromEntries(membersOf("src/receive/codeword", "Codeword").map((name) => [name, 1]));
  const graph = new Graph();
  const word = { ...everything, user: "a", ok: true, payload: Uint8Array.of(1), miss: "dropped", detector: "mf" };
  graph.from(sourceOf(ports.codewords, [word])).to(jsonLines({ path }));
  await graph.run();
  const results = await simulate(scenario({ detectors: ["mf"] }), { batches: 1 });
  const devices = ["Capabilities", "ChannelCapabilities"].flatMap((type) => membersOf("hw/soapy/capabilities", type));
  return [
    ...keysIn(linesOf(readFileSync(path, "utf8"))[0], "output lines"),
    ...keysIn({ ...results, scenario: {}, releases: {}, rows: results.rows[0] }, "output results"),
    ...matches(toCsv(results).split("\n")[0], /(\w+)/g).map((name) => `output csv.${name}`),
    ...devices.map((name) => `output devices.${name}`),
  ];
}

async function server() {
  const { child, output, done } = startKedge(["demo", "--port", 0, "--antennas", 4, "--rate", "10k"]);
  const patiently = { timeout: 60_000, interval: 100 };
  try {
    const [url] = await vi.waitUntil(() => /http:\S+/.exec(output.stderr), patiently);
    const metrics = await vi.waitUntil(async () => {
      const text = await (await fetch(new URL("/metrics", url))).text();
      return /user=.*latency/s.test(text) && text;
    }, patiently);
    const series = matches(metrics, /^(kedge_\S+)/gm).map((name) => name.replace(/user="\w+"/, "user"));
    return [...((await fetch(url)).ok ? ["route /"] : []), "route /metrics", ...series.map((name) => `metric ${name}`)];
  } finally {
    child.kill("SIGINT");
    await done;
  }
}

export async function surface() {
  return [
    ...new Set([...library(), ...commands(), ...blocks(), ...files(), ...(await outputs()), ...(await server())]),
  ];
}

/** All of the built code. Counters and environment variables are declared nowhere, but must be named in it. */
export function builtCode() {
  const names = readdirSync(fromRoot("dist"), { recursive: true }).filter((name) => name.endsWith(".js"));
  return names.map((name) => read(`dist/${name}`)).join("\n");
}
