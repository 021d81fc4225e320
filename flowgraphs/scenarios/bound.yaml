# The analytic bound of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers", §VI-A.
# Its beam has no diagonal loading. With the loading of dlmv it is a bound for that.
version: 1
title: "The analytic bound: 32 antennas, QPSK, rate 1/2, powers 1, 0.1 and 0.7"
frame: { pilotSymbols: 64, modulation: qpsk, code: { kind: ldpc, file: ../links/ldpc-256-128.alist } }
users:
  - { name: a, pilot: 1, signature: 568, cover: none, power: 1 }
  - { name: b, pilot: 1, signature: 193, cover: none, power: 0.1, listed: false }
  - { name: c, pilot: none, signature: 625, cover: none, power: 0.7 }
channel: { antennas: 32 }
receiver: { decoder: flooding-sum-product, decoderIterations: 100 }
detectors:
  - { detector: dlmv, noiseLoading: 200 }
  - { detector: joint-qp, noiseLoading: 200 }
  - { detector: bound, noiseLoading: 200, label: "bound, γ = 200σ²" }
  - { detector: bound, label: "bound, γ = 0" }
sweep: { setting: channel.snr, from: -14, to: 2, step: 2 }
stop: { errors: 40, frames: 1000 }
plot: { metrics: [hardBer, ber] }
