# Fig. 7 of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers". Its run times are the results'
# secondsPerFrame. β is the default, 6: the last line shows the paper's 60.
version: 1
title: "Cooperating stations: 24 antennas each, QPSK, rate 3/4, five users"
frame: { modulation: qpsk, code: { kind: ldpc, file: ../links/ldpc-256-192.alist } }
users:
  - { name: a, pilot: 1, signature: 987, cover: none }
  - { name: b, pilot: 1, signature: 235, cover: none, listed: false }
  - { name: c, pilot: none, signature: 762, cover: none }
  - { name: d, pilot: none, signature: 398, cover: none }
  - { name: e, pilot: none, signature: 506, cover: none }
stations:
  - powers: [0.8, 0.2, 0.9, 0.1, 0.5]
  - powers: [1, 0.25, 0.1, 0.9, 0.3]
  - powers: [0.7, 0.15, 0.25, 0.1, 0.8]
channel: { antennas: 24, snr: -6 }
receiver: { noiseLoading: 150, responseWeight: 50, decoder: flooding-sum-product, decoderIterations: 100 }
detectors:
  - { label: "1", detector: joint-qp, stations: [1] }
  - { label: "2", detector: joint-qp, stations: [2] }
  - { label: "3", detector: joint-qp, stations: [3] }
  - { label: 1+2, detector: joint-qp, stations: [1, 2] }
  - { label: 1+3, detector: joint-qp, stations: [1, 3] }
  - { label: 2+3, detector: joint-qp, stations: [2, 3] }
  - { label: 1+2+3, detector: joint-qp }
  - { label: one round, detector: joint-qp, cooperation: one-round }
  - { label: β = 60, detector: joint-qp, consensusWeight: 60 }
sweep: { setting: channel.snr, from: -10, to: -4, step: 2 }
stop: { errors: 50, frames: 2000 }
