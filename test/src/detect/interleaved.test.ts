import { expect, test } from "vitest";
import { OFDM_FRAME, OFDM_WAVEFORM } from "../../support/ofdm.js";
import { scenario, simulate } from "../../support/scenarios.js";

test("across the tiles of OFDM, a warm start brings joint-socp on sooner", async () => {
  const contents = scenario({
    level: "samples",
    rate: 7.68e6,
    waveform: OFDM_WAVEFORM,
    frame: { ...OFDM_FRAME, codewords: 7 },
    users: [{ pilot: 1 }, { pilot: 1, power: 0.4, listed: false }],
    channel: { antennas: 4 },
    receiver: { detectorIterations: 3 },
    detectors: [0, 10].map((warmStart) => ({ detector: "joint-socp", warmStart, label: warmStart })),
    sweep: { setting: "channel.snr", values: [10] },
    stop: { errors: 1e6, frames: 25 },
  });
  const [cold, warm] = (await simulate(contents)).rows;
  expect(warm.hardBer.rate).toBeLessThan(cold.hardBer.rate / 2);
});
