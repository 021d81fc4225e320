# One listed user in a crowd: b shares its pilot at the same power, and eight more have pilots of their own.
version: 1
title: "Ten users: 32 antennas, QPSK, rate 3/4, powers 1, 1 and eight of 0.7"
frame: { pilotSymbols: 16, modulation: qpsk, code: { kind: ldpc, file: ../links/ldpc-256-192.alist } }
users:
  - { name: a, pilot: 1, power: 1 }
  - { name: b, pilot: 1, power: 1, listed: false }
  - { name: c, pilot: 2, power: 0.7, listed: false }
  - { name: d, pilot: 3, power: 0.7, listed: false }
  - { name: e, pilot: 4, power: 0.7, listed: false }
  - { name: f, pilot: 5, power: 0.7, listed: false }
  - { name: g, pilot: 6, power: 0.7, listed: false }
  - { name: h, pilot: 7, power: 0.7, listed: false }
  - { name: i, pilot: 8, power: 0.7, listed: false }
  - { name: j, pilot: 9, power: 0.7, listed: false }
channel: { antennas: 32 }
detectors: [auto, limit]
sweep: { setting: channel.snr, values: [-5, 5] }
stop: { errors: 100, frames: 2000 }
plot: { metrics: [fer] }
