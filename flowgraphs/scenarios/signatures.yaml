# What the parity checks and a permutation of one's own each add, with checks of weight 6 and a strong interferer.
version: 1
title: "Where the signature counts: 32 antennas, QPSK, rate 1/2, powers 1, 0.6 and 0.7"
frame: { modulation: qpsk, code: { kind: ldpc, file: ../links/ldpc-256-128.alist } }
users:
  - { name: a, pilot: 1, signature: 568, cover: none, power: 1 }
  - { name: b, pilot: 1, signature: 193, cover: none, power: 0.6, listed: false }
  - { name: c, pilot: none, signature: 625, cover: none, power: 0.7 }
channel: { antennas: 32 }
detectors:
  - mf
  - { detector: joint-qp, anchor: box, label: "joint-qp, box only" }
  - joint-qp
cases:
  - { label: own permutations }
  - { label: one permutation, set: { users.b.signature: 568 } }
sweep: { setting: channel.snr, from: -5, to: 20, step: 5 }
stop: { errors: 40, frames: 2000 }
