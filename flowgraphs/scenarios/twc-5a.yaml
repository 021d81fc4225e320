# Fig. 5(a) of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers".
# The paper gives no γ or α for it. These are those of its other figures.
version: 1
title: "Antennas: QPSK, rate 3/4, 10 dB, powers 1, Ip and 0.8"
frame: { modulation: qpsk, code: { kind: ldpc, file: ../links/ldpc-256-192.alist } }
users:
  - { name: a, pilot: 1, signature: 568, cover: none, power: 1 }
  - { name: b, pilot: 1, signature: 193, cover: none, power: 0.3, listed: false }
  - { name: c, pilot: none, signature: 625, cover: none, power: 0.8 }
channel: { snr: 10 }
receiver: { noiseLoading: 200, responseWeight: 75, decoder: flooding-sum-product, decoderIterations: 100 }
detectors:
  - mf
  - dlmv
  - { detector: dlmv, diagonalLoading: null, label: "dlmv, γ tuned" }
  - joint-qp
cases:
  - { label: Ip = 0.3, set: { users.b.power: 0.3 } }
  - { label: Ip = 0.4, set: { users.b.power: 0.4 } }
  - { label: Ip = 0.5, set: { users.b.power: 0.5 } }
sweep: { setting: channel.antennas, values: [8, 16, 24, 32, 48, 64] }
stop: { errors: 40, frames: 1500 }
