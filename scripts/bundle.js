// Bundles every entry point of the package, sharing what they have in common.
// Node takes far longer to load the many small files of Kedge and its libraries than a few large ones.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

/** Pure JavaScript that every command loads. The other dependencies are native, or loaded only when needed. */
const BUNDLED = ["commander", "fastest-levenshtein", "rxjs", "yaml", "zod"];

function noticeOf(name) {
  const licence = readdirSync(`node_modules/${name}`).find((file) => /^licen[cs]e/i.test(file));
  return `${name}\n\n${readFileSync(`node_modules/${name}/${licence}`, "utf8")}`;
}

export async function bundle() {
  const { bin, exports, imports, dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const outputs = [bin, exports, imports].flatMap(Object.values).filter((path) => path.endsWith(".js"));
  await build({
    entryPoints: outputs.map((path) => path.replace(/^(\.\/)?dist\/(.*)\.js$/, "$2.ts")),
    outbase: ".",
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // Of RxJS's modern build, only what is used goes in.
    alias: { rxjs: "./node_modules/rxjs/dist/esm/index.js" },
    external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
    // Some of the libraries are CommonJS.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });
  writeFileSync("dist/THIRD-PARTY.txt", [...BUNDLED, "tslib", "uplot"].map(noticeOf).join("\n\n"));
}
