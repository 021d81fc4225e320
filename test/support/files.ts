import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { fromRoot } from "./paths.js";

/** A new folder with these files in it, removed after the test. Returns a function that gives paths within it. */
export function tempFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "kedge-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return (name = "") => join(folder, name);
}

/** A path in the reference data that may lie beside the checkout. Skips the test when it doesn't. */
export function referenceData({ skip }, name) {
  const path = fromRoot(`../shared/${name}`);
  if (!existsSync(path)) skip(`the reference data ../shared/${name} is absent`);
  return path;
}
