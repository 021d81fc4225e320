import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadGraph } from "../../flowgraphs/index.js";
import { linesOf } from "../support/cli.js";
import { tempFolder } from "../support/files.js";
import { fromRoot, SHARED_PILOT_LINK } from "../support/paths.js";

const GRAPH = `version: 1
link: ${JSON.stringify(SHARED_PILOT_LINK)}
modules: [mine.mjs]
blocks:
  sender: { type: transmitter, users: [c], bursts: 3 }
  air: { type: emulator, antennas: 4, snr: 20 }
  find: { type: find-bursts }
  decode: { type: decode-bursts, detector: mf }
  only: { type: only-user, user: c }
  lines: { type: json-lines, path: out.jsonl }
connections:
  - [sender, air, find, decode]
  - [decode, only, lines]
`;

const MODULE = `export default ({ defineOperator, ports, z, filter }) => defineOperator({
  name: "only-user", description: "Keeps one user", input: ports.codewords, output: ports.codewords,
  settings: z.strictObject({ user: z.string() }),
  create: ({ user }) => filter((codeword) => codeword.user === user),
});`;

const folderWith = (graph) =>
  tempFolder({ "graph.yaml": graph, "mine.mjs": MODULE, "empty.mjs": "", "bad.mjs": "throw Error('oops')" });

test("a graph runs with a user's own block, and its paths are relative to its file", async () => {
  const at = folderWith(GRAPH);
  expect(await (await loadGraph(at("graph.yaml"))).run()).toMatchObject({ sentBursts: 3, bursts: 3 });
  expect(linesOf(readFileSync(at("out.jsonl"), "utf8"))).toMatchObject(Array(6).fill({ user: "c", ok: true }));
});

test.each([
  [
    "type: emulator",
    "type: emulater",
    /line 6: blocks\.air\.type: There is no block "emulater"\. Did you mean "emulator"\?/,
  ],
  ["antennas: 4", "antenas: 4", /line 6: blocks\.air\.antenas: There is no such field\. Did you mean "antennas"\?/],
  ["antennas: 4", "antennas: 0", /line 6: blocks\.air\.antennas: This must be at least 1, not 0/],
  ["detector: mf", "detector: jointqp", /line 8: blocks\.decode\.detector: .*Did you mean "joint-qp"\?/],
  ["user: c }", "usr: c }", /line 9: blocks\.only\.usr: .*Did you mean "user"\?/],
  ["users: [c]", "users: [z]", /line 5: blocks\.sender: The link has no user "z"\. The choices are a, b, c/],
  ["connections", "conections", /line 11: conections: .*Did you mean "connections"\?/],
  ["air, find,", "air, fnid,", /line 12: connections\[0\]\[2\]: No block is called "fnid"\. Did you mean "find"\?/],
  ["air, find, decode", "air, decode", /line 12: .*"air" gives samples, but "decode" takes bursts/],
  ["only, lines]", "only, lines, air]", /line 13: .*"lines" is a sink, so nothing can follow it/],
  ["only, lines]", "only, lines]\n  - [sender, find]", /line 14: .*"find" is already fed by "air"/],
  ["only, lines]", "only]", /line 9: blocks\.only: Its output goes nowhere/],
  ["[sender, air, find", "[sender, find", /line 6: blocks\.air: Nothing is connected to its input/],
  ["[decode, only, lines]", "[decode, lines]\n  - [only, only]", /line 9: blocks\.only: No source leads to it/],
  [/link: .*/, "", /line 5: blocks\.sender\.link: This is missing/],
  [/link: .*/, "link: gone.yaml", /line 2: link: Cannot read .*gone\.yaml: no such file/],
  ["mine.mjs", "gone.mjs", /line 3: modules\[0\]: Cannot read .*gone\.mjs: no such file/],
  ["mine.mjs", "empty.mjs", /line 3: .*empty\.mjs exports no block/],
  ["mine.mjs", "bad.mjs", /line 3: .*bad\.mjs failed to load: oops/],
  [
    "transmitter, users: [c], bursts: 3",
    "sigmf-source, path: gone",
    /line 5: blocks\.sender: Cannot read .*gone\.sigmf-meta/,
  ],
  ["out.jsonl", "mine.mjs", /line 10: blocks\.lines: .*mine\.mjs already exists/],
])("changing %s to %j is caught before anything starts", async (right, wrong, message) => {
  const at = folderWith(GRAPH.replace(right, wrong));
  await expect(loadGraph(at("graph.yaml"))).rejects.toThrow(message);
  expect(existsSync(at("out.jsonl"))).toBe(false);
});

test.each(readdirSync(fromRoot("flowgraphs/examples")).filter((name) => name.endsWith(".yaml")))(
  "the example %s finds every burst",
  async (name) => {
    const { sentBursts, bursts } = await (await loadGraph(fromRoot(`flowgraphs/examples/${name}`))).run();
    expect(bursts).toBeGreaterThan(0);
    expect(bursts).toBe(sentBursts);
  },
);
