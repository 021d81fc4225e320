import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { loadGraph } from "../../../flowgraphs/index.js";
import { openRecording } from "../../../hw/index.js";
import { parseQuantity } from "../../../src/config/quantity.js";
import { Link } from "../../../src/link/link.js";
import { tempFolder } from "../../support/files.js";
import { linkContents, makeLink } from "../../support/links.js";
import { RATE_1_2 } from "../../support/paths.js";

test.each(["2.4M", "2.4e6", "2.4E+06", "2400k", "2_400_000", "2.4 MS/s", " 2.4MHz", "0.0024G"])(
  "%j is 2.4e6",
  (text) => {
    expect(parseQuantity(text)).toBe(2_400_000);
  },
);

test.each(["2,4M", "2.4m", "M", ""])("%j is not taken for a number", (text) => {
  expect(parseQuantity(text)).toBe(text);
});

test.each(["16QAM", "16qam", "QAM16", "16-QAM"])("%s is qam16", (modulation) => {
  expect(makeLink({ frame: { modulation } }).modulation.name).toBe("qam16");
});

const graph = (rate) => `version: 1
link: link.yaml
blocks:
  sender: { type: transmitter, bursts: 1, rate: ${rate} }
  file: { type: sigmf-sink, path: sent }
connections:
  - [sender, file]
`;
const link = (file) => JSON.stringify(linkContents({ frame: { code: { kind: "ldpc", file } } }), null, 1);
const windows = (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`;

async function sentBy(save, rate, matrix) {
  const texts = {
    "graph.yaml": graph(rate),
    "link.yaml": link(matrix),
    "codes/h": readFileSync(RATE_1_2.file, "utf8"),
  };
  const at = tempFolder(Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, save(text)])));
  await (await loadGraph(at("graph.yaml"))).run();
  return [openRecording(at("sent")).sampleRate, readFileSync(at("sent.sigmf-data"), "hex")];
}

test.each([
  ["UTF-8", windows, "2.4M"],
  ["UTF-16", (text) => Buffer.from(windows(text), "utf16le"), "2.4e6"],
])("a graph, its link and its matrix saved on Windows as %s send the same samples", async (_, save, rate) => {
  expect(await sentBy(save, rate, "codes\\h")).toEqual(await sentBy(String, 2_400_000, "codes/h"));
});

const named = (name) => stringify(linkContents({ users: [{ name, pilot: 1, signature: 1 }] }));
const load = (contents) => Link.load(tempFolder({ "link.yaml": contents })("link.yaml"));

test("no-break spaces from a web page count as spaces, but not within a name", () => {
  const pasted = named("x").replaceAll(" ", "\u00a0").replace("name:\u00a0x", 'name:\u00a0"at:\u00a0home"');
  const { users, ...rest } = load(named("x")).description;
  expect(load(pasted).description).toEqual({ ...rest, users: [{ ...users[0], name: "at:\u00a0home" }] });
});

test("a code page is taken in a comment, and refused in a name", () => {
  expect(load(Buffer.from(`# Noë\n${named("a")}`, "latin1")).users[0].name).toBe("a");
  expect(() => load(Buffer.from(named("Noë"), "latin1"))).toThrow(/line \d+: .*Save the file as UTF-8/);
});

const levels = Array.from({ length: 12 }, (_, n) => `l${n + 1}: &l${n + 1} [${Array(9).fill(`*l${n}`)}]`);
test.each([
  ["aliases that multiply", ["l0: &l0 [x]", ...levels].join("\n"), /aliases multiply past the limit of 1000/],
  ["a size over the limit", "#".repeat(2 ** 20 + 1), /is over 1 MiB/],
  ["a Markdown fence", `\`\`\`yaml\n${named("a")}\`\`\``, /line 1: This is a Markdown fence/],
  ["a number in quotes", named("a").replace("signature: 1", 'signature: "1"'), /not "1"\. Leave out the quotes/],
  ["a misspelt kind", named("a").replace("kind: ldpc", "knd: ldpc"), /frame\.code\.knd: .*Did you mean "kind"/],
  ["very deep nesting", "[".repeat(20_000), /link\.yaml/],
  [
    "too many users",
    JSON.stringify(linkContents({ pilots: Array(65).fill(1), users: Array(65).fill({ name: "a" }) })),
    /at most 64/,
  ],
  ["too long a code", JSON.stringify(linkContents({ frame: { code: { kind: "ldpc", n: 1e6, k: 9 } } })), /at most \d+/],
])("a link file with %s is refused", (_, text, message) => {
  expect(() => Link.load(tempFolder({ "link.yaml": text })("link.yaml"))).toThrow(message);
});

test("a graph's misspelt type is named, on its own line", async () => {
  const at = tempFolder({ "graph.yaml": graph(1).replace("type: sigmf-sink", "typ: sigmf-sink") });
  await expect(loadGraph(at("graph.yaml"))).rejects.toThrow(/line \d+: blocks\.file\.typ: .*Did you mean "type"/);
});

test.each([
  ["Latin-1", "No\xeb"],
  ["Shift JIS, which can end in a backslash,", "\x95\x5c"],
])("SigMF metadata in %s opens, with a warning", (_, author) => {
  const text = `{"global": {"core:datatype": "ci8", "core:sample_rate": 1, "core:author": "${author}"}}`;
  const at = tempFolder({ "x.sigmf-meta": Buffer.from(text, "latin1"), "x.sigmf-data": "ab" });
  expect(openRecording(at("x"))).toMatchObject({ samples: 1, warnings: [expect.stringMatching(/not UTF-8/)] });
});
