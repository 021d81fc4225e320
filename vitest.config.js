import { defineConfig } from "vitest/config";

export default defineConfig({
  // Much of the time goes in waiting for child processes, so no core is set aside for the runner.
  test: { include: ["test/**/*.test.ts"], testTimeout: 120_000, maxWorkers: "100%" },
});
