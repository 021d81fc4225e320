# How strong may the other user of a pilot be? The receiver has its default settings, and is not told of that user.
version: 1
title: "Pilot contamination: 32 antennas, QPSK, rate 1/2, powers 1, Ip and 0.7"
frame: { pilotSymbols: 32, modulation: qpsk, code: { kind: ldpc, file: ../links/ldpc-256-128.alist } }
users:
  - { name: a, pilot: 1, power: 1 }
  - { name: b, pilot: 1, listed: false }
  - { name: c, pilot: 2, power: 0.7, measured: false }
channel: { antennas: 32 }
detectors: [mf, dlmv, joint-qp, auto, limit]
cases:
  - { label: 5 dB, set: { channel.snr: 5 } }
  - { label: −10 dB, set: { channel.snr: -10 } }
sweep: { setting: users.b.power, values: [0.1, 0.2, 0.35, 0.6, 1, 2, 4] }
stop: { errors: 40, frames: 5000 }
plot: { axis: log, label: "Ip, the power of the pilot's other user" }
