# How far is auto from a linear MMSE receiver that knows every channel? It is told of neither other user.
version: 1
title: "auto beside the limit: 32 antennas, QPSK, rate 3/4, powers 1, Ip and 0.7"
frame: { pilotSymbols: 16, modulation: qpsk, code: { kind: ldpc, file: ../links/ldpc-256-192.alist } }
users:
  - { name: a, pilot: 1, power: 1 }
  - { name: b, pilot: 1, listed: false }
  - { name: c, pilot: 2, power: 0.7, listed: false }
channel: { antennas: 32 }
detectors: [auto, limit]
cases:
  - { label: Ip = 0.3, set: { users.b.power: 0.3 } }
  - { label: Ip = 1, set: { users.b.power: 1 } }
  - { label: Ip = 2, set: { users.b.power: 2 } }
sweep: { setting: channel.snr, from: -9, to: -7.5, step: 0.5 }
stop: { errors: 150, frames: 12000 }
plot: { metrics: [fer] }
