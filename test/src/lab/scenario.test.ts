import { expect, test } from "vitest";
import { planScenario } from "../../../src/lab/plan.js";
import { plot } from "../../../src/lab/plot/plot.js";
import { toCsv } from "../../../src/lab/results.js";
import { RATE_1_2, RATE_3_4 } from "../../support/paths.js";
import { scenario, simulate } from "../../support/scenarios.js";

const over = (setting, values, more) => ({ sweep: { setting, values, ...more } });

test("a sweep reaches users by name, the receiver, and whole codes", () => {
  const pointsOf = (own) => planScenario(scenario(own)).points;
  expect(pointsOf(over("users.b.power", [2, 3])).map(({ setup }) => setup.users[1].power)).toEqual([2, 3]);
  expect(pointsOf(over("receiver.detectorIterations", [7]))[0].receivers[0].detectorIterations).toBe(7);
  const codes = pointsOf(over("frame.code", [RATE_1_2, RATE_3_4], { labels: ["1/2", "3/4"] }));
  expect(codes.map(({ x, files }) => [x, files[0][0]])).toEqual([
    ["1/2", RATE_1_2.file],
    ["3/4", RATE_3_4.file],
  ]);
  const falling = pointsOf({ sweep: { setting: "channel.snr", from: 0.3, to: 0, step: 0.1 } });
  expect(falling.map(({ value }) => value)).toEqual([0.3, 0.2, 0.1, 0]);
});

test("the SIR axes count every copy of a user, and for the pilot only its senders", () => {
  const users = [{ pilot: 1 }, { pilot: 1, power: 0.1 }, { name: "d", count: 9, pilot: "none" }];
  const xOf = (axis) => planScenario(scenario({ users, ...over("users.d.power", [1.1]), plot: { axis } })).points[0].x;
  expect(xOf("data-sir")).toBeCloseTo(-10);
  expect(xOf("pilot-sir")).toBeCloseTo(10);
});

test("a detector's own loading replaces the shared one, and an empty one clears it", () => {
  const own = (label, diagonalLoading) => ({ detector: "dlmv", label, diagonalLoading });
  const detectors = ["dlmv", own("fixed", 5), own("tuned", null)];
  const [{ receivers }] = planScenario(scenario({ receiver: { noiseLoading: 200 }, detectors })).points;
  expect(receivers.map((settings) => settings.noiseLoading ?? settings.diagonalLoading)).toEqual([200, 5, undefined]);
});

test.each([
  [{ version: 2 }, /version: This file is of version 2/],
  [{ detectors: ["jointqp"] }, /detectors\[0\]\.detector: .*Did you mean "joint-qp"/],
  [{ detectors: ["mf", "mf"] }, /detectors\[1\]: "mf" is there twice/],
  [{ receiver: { toleranse: 3 } }, /receiver\.toleranse: .*Did you mean "tolerance"/],
  [{ users: [{ count: 3 }, { powr: 1 }] }, /users\[1\]\.powr: .*Did you mean "power"/],
  [{ users: [{ count: 3 }, { code: { kind: "ldpc", n: 100, k: 50 } }] }, /users\[1\]\.code: The code doesn't fit/],
  [{ users: [{ pilot: "none" }] }, /At least one user must be listed/],
  [{ users: [{ carrierOffset: 100 }] }, /users\[0\]\.carrierOffset: .*level: samples/],
  [{ channel: { doppler: 5 } }, /channel\.doppler: .*level: samples/],
  [{ frame: { code: { kind: "ldpc", file: "absent.alist" } } }, /frame\.code: Cannot read absent.alist/],
  [over("channel.snrr", [1]), /^sweep: channel\.snrr: .*Did you mean "snr"/],
  [over("chanel.snr", [1]), /^sweep: chanel: .*Did you mean "channel"/],
  [over("users.z.power", [1]), /^sweep: There is no "z"/],
  [over("channel.antennas", [4, 0]), /^sweep: channel\.antennas: This must be at least 1, not 0/],
  [over("channel.snr", [1], { step: 1 }), /Give either values, or from, to and step/],
  [{ sweep: { setting: "channel.snr", from: 0, to: 1, step: 1e-9 } }, /the limit is 1000/],
  [{ cases: [{ label: "x", set: { "users.b.power": -1 } }] }, /^cases\[0\]\.set.*must be at least 0/],
  [{ plot: { axis: "log" } }, /plot\.axis: The value -2 has no place/],
])("a mistake is named: %j", (own, message) => {
  expect(() => planScenario(scenario(own))).toThrow(message);
});

test("a user's text stays text in the CSV and in the plot", async () => {
  const label = '=SUM(1,"<script>&")';
  const results = await simulate(
    scenario({ title: label, detectors: [{ detector: "mf", label }], stop: { frames: 25 } }),
  );
  expect(toCsv(results).split("\n")[1]).toMatch(/^,"'=SUM\(1,""<script>&""\)",mf,-2,-2,25,/);
  expect(plot(results)).not.toContain("<script>");
  expect(plot(results)).toContain("&#60;script&#62;&#38;");
});

test.each([
  ["one point", over("channel.snr", [0])],
  ["no errors", { ...over("channel.snr", [40, 50]), detectors: ["limit"] }],
  ["only the bound", { ...over("channel.snr", [0, 90]), users: [{}], detectors: ["bound"] }],
  ["names", over("frame.modulation", ["qpsk", "qam16"])],
  ["a silent user", over("users.a.power", [0, 1])],
])("a plot of %s has only finite coordinates", async (_, own) => {
  const results = await simulate(scenario({ ...own, stop: { frames: 25 } }));
  expect(plot(results) + toCsv(results)).not.toMatch(/NaN|Infinity|undefined/);
});
