import { readdirSync, readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";

const folder = new URL("test/", import.meta.url);
const files = readdirSync(folder, { recursive: true })
  .map((name) => name.replaceAll("\\", "/"))
  .filter((name) => name.endsWith(".test.ts"));

/**
 * A replaced module would stay replaced, the test radio's clock runs on from when its driver is loaded, and the kernels'
 * tests count on having all of their memory.
 */
function needsOwnProcess(name) {
  return (
    name.startsWith("src/kernels/") || /vi\.mock\(|useTestDriver/.test(readFileSync(new URL(name, folder), "utf8"))
  );
}

function project(name, isolate) {
  const include = files.filter((file) => needsOwnProcess(file) === isolate).map((file) => `test/${file}`);
  return { test: { name, include, isolate, testTimeout: 120_000 } };
}

export default defineConfig({
  test: {
    // Much of the time goes in waiting for child processes, so no core is set aside for the runner.
    maxWorkers: "100%",
    // Loading and warming up the source takes longer than most files' tests, so files share their processes. A test
    // must therefore undo whatever it changes globally.
    projects: [project("shared", false), project("isolated", true)],
  },
});
