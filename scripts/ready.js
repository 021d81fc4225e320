// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const SOURCE_FOLDERS = ["apps", "blocks", "flowgraphs", "hw", "src"];

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));

function run(note, command) {
  console.error(note);
  execSync(command, { stdio: ["ignore", process.stderr, process.stderr] });
}

if (modified("node_modules/.package-lock.json") < modified("package-lock.json") || !modified("node_modules/vitest")) {
  run("Installing…", "npm ci --include=dev --ignore-scripts");
}
const lastEdit = Math.max(...[...SOURCE_FOLDERS.flatMap(filesIn), "package.json", "tsconfig.json"].map(modified));
if (modified("dist/.built") < lastEdit) run("Building…", "npm run --silent build");
