# Fig. 4(a) of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers".
version: 1
title: "Data interference: 32 antennas, 10 users, QPSK, rate 3/4, 5 dB, Ip = 0.3"
frame: { modulation: qpsk, code: { kind: ldpc, file: ../links/ldpc-256-192.alist } }
users:
  - { name: a, pilot: 1, signature: 568, cover: none, power: 1 }
  - { name: b, pilot: 1, signature: 193, cover: none, power: 0.3, listed: false }
  - { name: d, count: 8, pilot: none, signature: 625, cover: none, power: 0.7 }
channel: { antennas: 32, snr: 5 }
receiver: { noiseLoading: 200, responseWeight: 75, decoder: flooding-sum-product, decoderIterations: 100 }
detectors:
  - mf
  - dlmv
  - { detector: dlmv, diagonalLoading: null, label: "dlmv, γ tuned" }
  - joint-qp
  - { detector: socp, responseProbability: 0.85, label: "socp, p = 0.85" }
  - { detector: socp, responseProbability: 0.95, label: "socp, p = 0.95" }
  - { detector: joint-socp, responseProbability: 0.85, label: "joint-socp, p = 0.85" }
  - { detector: joint-socp, responseProbability: 0.95, label: "joint-socp, p = 0.95" }
  - { detector: joint-socp, slackWeight: 3, label: "joint-socp, μ = 3" }
sweep: { setting: users.d.power, values: [2, 1.2, 0.7, 0.4, 0.2] }
stop: { errors: 40, frames: 1500 }
plot: { axis: data-sir }
