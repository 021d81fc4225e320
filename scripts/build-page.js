// Bundles the dashboard's page into one file, so that it loads nothing else.
import { readFileSync } from "node:fs";
import { build } from "esbuild";

const FOLDER = "apps/dashboard/page";

async function bundle(name) {
  const { outputFiles } = await build({
    entryPoints: [`${FOLDER}/${name}`],
    bundle: true,
    minify: true,
    write: false,
    target: ["chrome111", "firefox115", "safari16.4"],
    // The page's content security policy forbids eval.
    alias: { msgpackr: "msgpackr/index-no-eval" },
  });
  return outputFiles[0].text;
}

/** The page carries these libraries, and so their licences. */
const notices = () =>
  ["uplot", "msgpackr"].map((name) => `<!-- ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}-->\n`);

export async function buildPage() {
  const [style, script] = await Promise.all([bundle("style.css"), bundle("main.ts")]);
  const page = readFileSync(`${FOLDER}/index.html`, "utf8")
    .replace("<!-- style -->", () => `<style>${style}</style>`)
    .replace("<!-- script -->", () => `<script>${script}</script>`);
  return [page, ...notices()].join("");
}
