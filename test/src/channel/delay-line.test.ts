import { expect, test } from "vitest";
import { emulator } from "../../../blocks/index.js";
import { chunkOf } from "../../../src/dsp/stream.js";
import { ComplexMatrix } from "../../../src/kernels/matrix.js";
import { collect, joined } from "../../support/streams.js";

const RATE = 7.68e6;
const [PERIOD, PULSES] = [100, 60];

function pulses() {
  const samples = ComplexMatrix.zeros(1, PERIOD * (PULSES + 1));
  for (let pulse = 1; pulse <= PULSES; pulse++) samples.set(0, pulse * PERIOD, 1, 0);
  return [chunkOf(samples, 0, RATE)];
}

test.each([100e-9, 1e-6])("the echoes of pulses have unit power and a spread of %d s", async (delaySpread) => {
  const heard = joined(await collect(pulses(), emulator({ antennas: 16, delaySpread })));
  const moments = [0, 0, 0];
  for (let antenna = 0; antenna < heard.rows; antenna++) {
    for (let t = 0; t < heard.columns; t++) {
      const power = heard.re(antenna, t) ** 2 + heard.im(antenna, t) ** 2;
      for (const order of [0, 1, 2]) moments[order] += power * ((t % PERIOD) / RATE) ** order;
    }
  }
  expect(Math.abs(moments[0] / (16 * PULSES) - 1)).toBeLessThan(0.07);
  const spread = Math.sqrt(moments[2] / moments[0] - (moments[1] / moments[0]) ** 2);
  expect(Math.abs(spread / delaySpread - 1)).toBeLessThan(0.05);
});

test("a spread that would take thousands of taps is refused", async () => {
  await expect(collect(pulses(), emulator({ delaySpread: 1e-3 }))).rejects.toThrow(/7680 samples.*seconds/);
});
