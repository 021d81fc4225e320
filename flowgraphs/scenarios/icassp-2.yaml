# Fig. 2 of Wang and Ding, "Robust Receiver Design Based on FEC Code Diversity in Pilot-Contaminated Multi-User
# Massive MIMO Systems". All users have one signature, so only their codes differ.
version: 1
title: "Codes as signatures: 12 antennas, powers 1, 0.1, 0.9 and 0.3, the first two on one pilot"
# 512 snapshots, which all go into the covariance.
frame: { modulation: qpsk, codewords: 4, code: { kind: ldpc, file: ../links/ldpc-256-192.alist } }
users:
  - { name: a, pilot: 1, signature: 1, cover: none, power: 1 }
  - { name: b, pilot: 1, listed: false, signature: 1, cover: none, power: 0.1 }
  - { name: c, pilot: none, signature: 1, cover: none, power: 0.9 }
  - { name: d, pilot: none, signature: 1, cover: none, power: 0.3 }
channel: { antennas: 12 }
receiver: { diagonalLoading: 80, responseWeight: 50, decoder: flooding-sum-product, decoderIterations: 100 }
detectors: [joint-qp]
cases:
  - label: (256, 256, 256, 256)
  - label: (256, 256, 128, 512)
    set: { users.c.code: &short { kind: ldpc, n: 128, k: 96 }, users.d.code: &long { kind: ldpc, n: 512, k: 256 } }
  - label: (256, 128, 256, 256)
    set: { users.b.code: *short }
  - label: (256, 128, 512, 512)
    set: { users.b.code: *short, users.c.code: *long, users.d.code: *long }
sweep: { setting: channel.snr, from: -4, to: 16, step: 4 }
stop: { errors: 100, frames: 1500 }
plot: { metrics: [hardBer, ber] }
