import { expect, test } from "vitest";
import { addStation } from "../../apps/cli/station.js";
import { decodeBursts } from "../../blocks/decode-bursts.js";
import { Link } from "../../src/link/link.js";
import { kedge, linesOf } from "../support/cli.js";
import { tempFolder } from "../support/files.js";
import { linkContents } from "../support/links.js";
import { startOwned, startServer, until } from "../support/nats.js";
import { SHARED_PILOT_LINK } from "../support/paths.js";
import { refusalOf } from "../support/refusal.js";
import { RATE, rawBytes, receivedAt } from "../support/stations.js";

const INPUT = ["-", "--format", "cf32", "--channels", 4, "--rate", RATE, "--workers", 1];

/** The part of some samples between two shares of their length. */
const part = (bytes, from, to) =>
  bytes.subarray(...[from, to].map((share) => 32 * Math.floor((share * bytes.length) / 32)));

function linkFile(options) {
  const contents = linkContents(options);
  return { link: new Link(contents), path: tempFolder({ "link.yaml": JSON.stringify(contents) })("link.yaml") };
}

test("decode --nats gives just what decode does, through a killed worker and a restart of the server", async (context) => {
  // Each burst is larger than this server's limit.
  const server = await startServer(context, 'max_payload: 16384\nauthorization { user: ann, password: "s3cret" }');
  const url = server.url.replace("//", "//ann:s3cret@");
  const { link, path } = linkFile({ pilots: [1, 1] });
  const input = rawBytes(await receivedAt(0, link, { bursts: 90, snr: 12 }));
  const args = ["decode", ...INPUT, "--link", path];
  const [here, refused] = await Promise.all([kedge(args, { input }), kedge([...args, "--nats", url], { input })]);
  expect(refused).toMatchObject({ status: 1, stdout: "" });
  expect(refused.stderr).toContain(`There are no workers on ${server.url}.`);

  const [doomed, survivor] = [1, 2].map(() => startOwned(context, ["worker", "--nats", url, "--workers", 1]));
  await until(() => [doomed, survivor].every(({ output }) => output.stderr.includes("Working for")));
  const { child, output, done } = startOwned(context, [...args, "--nats", url]);
  const lines = () => output.stdout.split("\n").length;
  child.stdin.write(part(input, 0, 0.3));
  await until(() => lines() > 40);

  // Stopped, it is sure to die with jobs that it has been given.
  doomed.child.kill("SIGSTOP");
  await new Promise((resolve) => child.stdin.write(part(input, 0.3, 0.6), resolve));
  doomed.child.kill("SIGKILL");
  await until(() => lines() > 160);

  await server.stop();
  child.stdin.end(part(input, 0.6, 1));
  await until(() => output.stderr.includes("Lost NATS"));
  await server.start();
  const there = await done;
  expect(there.status).toBe(0);
  expect(linesOf(here.stdout)).toHaveLength(360);
  expect(there.stdout).toBe(here.stdout);
  expect(there.stderr).toMatch(/Sent \d+ jobs again/);

  survivor.child.kill("SIGINT");
  const { stderr } = await survivor.done;
  expect(stderr).toMatch(/is back.\nDid \d+ jobs/);
  expect(refused.stderr + there.stderr + stderr).not.toContain("s3cret");
});

test("three station processes decode together, and two go on when one is killed", async (context) => {
  const { url } = await startServer(context);
  const { link, path } = linkFile({ frame: { pilotSymbols: 128 } });
  const inputs = await Promise.all(
    [0, 1, 2].map((site) => receivedAt(site, link, { bursts: 60, snr: -5 }).then(rawBytes)),
  );
  const flags = [...INPUT, "--link", path, "--nats", url, "--wait-for", 3, "--deadline", 10];
  const stations = ["a", "b", "c"].map((name) =>
    startOwned(context, ["station", ...flags, "--name", name, ...(name === "a" ? ["--head"] : [])]),
  );
  for (const [site, { child }] of stations.entries()) child.stdin.write(part(inputs[site], 0, [0.5, 0.55, 0.7][site]));
  await until(() => stations.every(({ output }) => output.stdout.split("\n").length > 30));
  stations[2].child.kill("SIGKILL");
  for (const site of [0, 1]) stations[site].child.stdin.end(part(inputs[site], [0.5, 0.55][site], 1));

  for (const { status, stdout, stderr } of await Promise.all([stations[0].done, stations[1].done])) {
    expect(status).toBe(0);
    const lines = linesOf(stdout);
    const helped = (some) => some.filter(({ detector }) => /^(other|cooperative)/.test(detector)).length;
    expect(lines.length).toBeGreaterThan(110);
    expect(lines.slice(0, 30).filter(({ ok }) => ok).length).toBeGreaterThan(26);
    expect(helped(lines.slice(-40))).toBeGreaterThan(10);
    expect(stderr).toContain("Lost station c.");
    expect(stderr).toMatch(/Station b: \d+ of \d+ codewords alone and \d+ more with help/);
  }
});

test.each([
  [[], "Give either a recording or --device."],
  [[...INPUT, "--wait-for", 2], "--wait-for needs --nats."],
  [[...INPUT, "--frequency", "1G"], "--frequency needs --device."],
  [[...INPUT, "--cluster", "a.>"], "--cluster: This must be up to 40 letters, digits, hyphens or underscores."],
])("station refuses %j", async (args, message) => {
  expect(await refusalOf(addStation, ["station", "--name", "a", "--link", SHARED_PILOT_LINK, ...args])).toBe(message);
});

test("workers can't share a covariance window", () => {
  const settings = { link: SHARED_PILOT_LINK, nats: "127.0.0.1:1", covariance: "sliding" };
  expect(() => decodeBursts(settings)).toThrow("can't be shared among workers");
});

test("a mistyped flag or field is quoted without its credentials", async () => {
  const url = "nats://ann:s3cret@server.invalid";
  const at = tempFolder({ "graph.yaml": `version: 1\nnats:${url}: 1` });
  for (const args of [
    ["blocks", `--nats=${url}`],
    ["run", at("graph.yaml")],
  ]) {
    const { stderr } = await kedge(args);
    expect(stderr).toContain("nats://server.invalid");
    expect(stderr).not.toContain("s3cret");
  }
});
