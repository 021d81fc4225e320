# A claim beside Fig. 4 of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers": the same power does
# less harm when it comes from fewer interferers.
version: 1
title: "Interferers of total power 5.6: 32 antennas, QPSK, rate 3/4, 5 dB, Ip = 0.3"
frame: { modulation: qpsk, code: { kind: ldpc, file: ../links/ldpc-256-192.alist } }
users:
  - { name: a, pilot: 1, signature: 568, cover: none, power: 1 }
  - { name: b, pilot: 1, signature: 193, cover: none, power: 0.3, listed: false }
  - { name: d }
channel: { antennas: 32, snr: 5 }
receiver: { noiseLoading: 200, responseWeight: 75, decoder: flooding-sum-product, decoderIterations: 100 }
detectors: [mf, dlmv, joint-qp]
sweep:
  setting: users.d
  values:
    - { pilot: none, count: 1, power: 5.6 }
    - { pilot: none, count: 4, power: 1.4 }
    - { pilot: none, count: 8, power: 0.7 }
    - { pilot: none, count: 16, power: 0.35 }
  labels: [1, 4, 8, 16]
stop: { errors: 100, frames: 3000 }
plot: { label: Interferers }
