# Fig. 5 of Wang and Ding, "Robust Receiver Design Based on FEC Code Diversity in Pilot-Contaminated Multi-User
# Massive MIMO Systems". All users have one signature, so only their codes differ.
version: 1
title: "A shared pilot: 18 antennas, codes (256, 128, 256, 128)"
# 512 snapshots, which all go into the covariance.
frame: { modulation: qpsk, codewords: 4, code: { kind: ldpc, file: ../links/ldpc-256-192.alist } }
users:
  - { name: a, pilot: 1, signature: 1, cover: none, power: 1 }
  - { name: b, pilot: 1, listed: false, signature: 1, cover: none, power: 0.1, code: { kind: ldpc, n: 128, k: 96 } }
  - { name: c, pilot: none, signature: 1, cover: none, power: 0.9 }
  - { name: d, pilot: none, signature: 1, cover: none, power: 0.3, code: { kind: ldpc, n: 128, k: 96 } }
channel: { antennas: 18 }
receiver: { diagonalLoading: 125, responseWeight: 50, decoder: flooding-sum-product, decoderIterations: 100 }
detectors:
  - mf
  - dlmv
  - { detector: dlmv, diagonalLoading: null, label: "dlmv, γ tuned" }
  - socp
  - joint-qp
sweep: { setting: channel.snr, from: -8, to: 16, step: 4 }
stop: { errors: 100, frames: 1000 }
plot: { metrics: [hardBer, ber] }
