# Fig. 3 of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers".
version: 1
title: "Permutations as signatures: 32 antennas, QPSK, rate 3/4, powers 1, 0.3 and 0.7"
frame: { modulation: qpsk, code: { kind: ldpc, file: ../links/ldpc-256-192.alist } }
users:
  - { name: a, pilot: 1, signature: 568, cover: none, power: 1 }
  - { name: b, pilot: 1, signature: 193, cover: none, power: 0.3, listed: false }
  - { name: c, pilot: none, signature: 625, cover: none, power: 0.7 }
channel: { antennas: 32 }
receiver:
  noiseLoading: 200
  responseWeight: 75
  # At high SNR that loading is light, and ADMM is slow to converge.
  detectorIterations: 500
  tolerance: 0.00001
  decoder: flooding-sum-product
  decoderIterations: 100
detectors: [mf, dlmv, joint-qp]
cases:
  - { label: "seeds 568, 568, 568", set: { users.b.signature: 568, users.c.signature: 568 } }
  - { label: "seeds 568, 568, 625", set: { users.b.signature: 568 } }
  - { label: "seeds 568, 193, 568", set: { users.c.signature: 568 } }
  - { label: "seeds 568, 193, 625" }
sweep: { setting: channel.snr, from: -5, to: 20, step: 5 }
stop: { errors: 40, frames: 3000 }
