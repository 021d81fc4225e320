# Fig. 5(b) of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers".
# The paper gives no γ or α for it. These are those of its other figures.
version: 1
title: "Antennas: 16-QAM, rate 3/4, 15 dB, powers 1, Ip and 0.6"
frame: { modulation: qam16, code: { kind: ldpc, file: ../links/ldpc-256-192.alist } }
users:
  - { name: a, pilot: 1, signature: 568, cover: none, power: 1 }
  - { name: b, pilot: 1, signature: 193, cover: none, power: 0.005, listed: false }
  - { name: c, pilot: none, signature: 625, cover: none, power: 0.6 }
channel: { snr: 15 }
receiver: { noiseLoading: 200, responseWeight: 75, decoder: flooding-sum-product, decoderIterations: 100 }
detectors:
  - mf
  - dlmv
  - { detector: dlmv, diagonalLoading: null, label: "dlmv, γ tuned" }
  - joint-qp
cases:
  - { label: Ip = 0.005, set: { users.b.power: 0.005 } }
  - { label: Ip = 0.01, set: { users.b.power: 0.01 } }
  - { label: Ip = 0.015, set: { users.b.power: 0.015 } }
sweep: { setting: channel.antennas, values: [4, 8, 12, 16, 24, 32] }
stop: { errors: 40, frames: 1500 }
