import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { fromRoot } from "./support/paths.js";

/** From the top down. A file may import from its own layer and those below. */
const LAYERS = [
  "apps",
  "flowgraphs",
  "blocks",
  "hw",
  "src/index",
  "src/graph",
  "src/cluster",
  "src/lab",
  "src/threads",
  "src/cooperate",
  "src/receive",
  "src/detect",
  "src/channel",
  "src/link",
  "src/fec",
  "src/dsp",
  "src/kernels",
  "src/config",
];

const layerOf = (path) => LAYERS.findIndex((layer) => path.startsWith(layer));

const imports = ["apps", "flowgraphs", "blocks", "hw", "src"]
  .flatMap((folder) =>
    readdirSync(fromRoot(folder), { recursive: true }).map((name) => `${folder}/${name.replaceAll("\\", "/")}`),
  )
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    [...readFileSync(fromRoot(file), "utf8").matchAll(/(?:from |import[ (])"([^"]+)"/g)].map(([, target]) => ({
      file,
      target,
    })),
  );

test("imports point down only", () => {
  const own = imports.filter(({ target }) => target.startsWith("."));
  expect(own.length).toBeGreaterThan(100);
  const upward = ({ file, target }) =>
    layerOf(file) < 0 || layerOf(posix.join(posix.dirname(file), target)) < layerOf(file);
  expect(own.filter(upward)).toEqual([]);
});

test("below the graph, nothing knows RxJS", () => {
  expect(imports.filter(({ file, target }) => target === "rxjs" && layerOf(file) > layerOf("src/graph"))).toEqual([]);
});

test("no file leads back to itself through its imports, not even by a type", () => {
  const cleared = new Set();
  function cycleFrom(file, trail) {
    if (trail.includes(file)) return [...trail.slice(trail.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    for (const { target } of imports.filter((one) => one.file === file && one.target.startsWith("."))) {
      const cycle = cycleFrom(posix.join(posix.dirname(file), target).replace(/(\.js)?$/, ".ts"), [...trail, file]);
      if (cycle) return cycle;
    }
    cleared.add(file);
  }
  for (const { file } of imports) expect(cycleFrom(file, [])).toBeUndefined();
});
