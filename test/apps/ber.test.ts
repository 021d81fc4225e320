import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { stringify } from "yaml";
import { kedge, startKedge } from "../support/cli.js";
import { tempFolder } from "../support/files.js";
import { countsOf, scenario, simulate } from "../support/scenarios.js";

const read = (path) => JSON.parse(readFileSync(path, "utf8"));

test("ber saves what it has when interrupted, and threads carry on to the counts that one thread gets", async () => {
  const endless = scenario({ stop: { errors: 1e6, frames: 1e6 } });
  const path = tempFolder({ "sweep.yaml": stringify(endless) });
  const { child, done } = startKedge(["ber", "sweep.yaml", "--workers", 1], { cwd: path() });
  await vi.waitFor(() => expect(existsSync(path("sweep.csv"))).toBe(true), { timeout: 20_000, interval: 20 });
  await new Promise((resolve) => setTimeout(resolve, 150));
  child.kill("SIGINT");
  expect(await done).toMatchObject({
    status: 130,
    stderr: expect.stringContaining("Run the same command to carry on"),
  });

  const frames = 50 + (read(path("sweep.json")).rows[0]?.counts.frames ?? 0);
  const { status, stdout } = await kedge(["ber", "sweep.yaml", "--workers", 2, "--frames", frames], { cwd: path() });
  expect(status).toBe(0);
  expect(stdout).toMatch(/Coded BER by channel.snr +mf +limit\n-2 /);
  expect(countsOf(read(path("sweep.json")))).toEqual(
    countsOf(await simulate({ ...endless, stop: { errors: 1e6, frames } })),
  );
  expect(readFileSync(path("sweep.csv"), "utf8").trim().split("\n")).toHaveLength(5);
  expect(readFileSync(path("sweep.svg"), "utf8")).toMatch(/^<svg.*SNR \(dB\)/s);
}, 60_000);

test("ber replaces neither a stranger's file nor other settings' results without leave", async () => {
  const path = tempFolder({ "sweep.yaml": stringify(scenario()), "sweep.csv": "mine" });
  const run = (...flags) => kedge(["ber", "sweep.yaml", "--workers", 1, "--frames", 25, ...flags], { cwd: path() });
  expect((await run()).stderr).toMatch(/sweep.csv already exists/);
  expect(readFileSync(path("sweep.csv"), "utf8")).toBe("mine");
  expect((await run("--force")).status).toBe(0);
  writeFileSync(path("sweep.yaml"), stringify(scenario({ seed: 5 })));
  expect(await run()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("holds 4 results from other settings"),
  });
}, 60_000);
