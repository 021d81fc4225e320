# Fig. 6 of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers".
# The paper gives no SNR for it. This is that of Fig. 4.
version: 1
title: "Code rates: 32 antennas, QPSK, 5 dB, powers 1, Ip and 0.7"
frame: { modulation: qpsk }
users:
  - { name: a, pilot: 1, signature: 568, cover: none, power: 1 }
  - { name: b, pilot: 1, signature: 193, cover: none, power: 0.3, listed: false }
  - { name: c, pilot: none, signature: 625, cover: none, power: 0.7 }
channel: { antennas: 32, snr: 5 }
receiver: { noiseLoading: 200, responseWeight: 75, decoder: flooding-sum-product, decoderIterations: 100 }
detectors: [mf, joint-qp, joint-socp]
cases:
  - label: rate 3/4
    set: { frame.code: { kind: ldpc, file: ../links/ldpc-256-192.alist } }
  - label: rate 1/2
    set: { frame.code: { kind: ldpc, file: ../links/ldpc-256-128.alist } }
sweep: { setting: users.b.power, values: [1.26, 1, 0.8, 0.63, 0.5, 0.4, 0.32, 0.25] }
stop: { errors: 40, frames: 10000 }
plot: { axis: pilot-sir }
