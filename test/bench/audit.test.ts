import { expect, test } from "vitest";
import { Audit } from "../../bench/soak/audit.js";

const FIRST = 2 ** 32;
/** Four bursts of one user. The third is lost in a gap, which the receiver's indices leave out. */
const SENT = {
  first: FIRST,
  period: 1000,
  pilotSamples: 100,
  burstSamples: 500,
  bursts: 4,
  users: [{ name: "a", delay: 0 }],
  codewords: 1,
  payloadOf: (_, burst) => `0${burst}`,
  runs: [
    { index: FIRST - 100, from: FIRST - 100, to: FIRST + 1900 },
    { index: FIRST + 1900, from: FIRST + 2600, to: FIRST + 4000 },
  ],
};
const line = (sample, rest) => ({ user: "a", codeword: 0, sample: FIRST + sample, ok: "payload" in rest, ...rest });
const [first, second, last] = [
  line(0, { payload: "00" }),
  line(1000, { miss: "dropped" }),
  line(2300, { payload: "03" }),
];

function audited(lines) {
  const audit = new Audit(SENT);
  for (const one of lines) audit.add(one);
  return audit.finish();
}

test("the soak's audit passes a full account", () => {
  const { faults, bursts } = audited([first, second, last]);
  expect(faults.size).toBe(0);
  expect(bursts).toMatchObject({ delivered: 2, dropped: 1, overflowed: 1 });
});

test.each([
  ["unaccounted for", [first, last]],
  ["unaccounted for", [first, second]],
  ["reported twice", [first, first, second, last]],
  ["out of order", [second, first, last]],
  ["wrong payload", [first, second, { ...last, payload: "02" }]],
  ["wrong payload", [first, line(400, { payload: "00" }), second, last]],
  ["inexact sample", [{ ...first, sample: FIRST + 4 }, second, last]],
])("the soak's audit finds what is %s", (fault, lines) => {
  expect([...audited(lines).faults.keys()]).toContain(fault);
});
