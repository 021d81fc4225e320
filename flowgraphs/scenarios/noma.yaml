# Two users of unequal power on one antenna. Each has a pilot of its own, and fades on its own.
version: 1
title: "Cancellation on one antenna: QPSK, rate 1/2, powers 1 and 0.25"
frame: { pilotSymbols: 32, modulation: qpsk, code: { kind: ldpc, file: ../links/ldpc-256-128.alist }, crc: 24 }
users:
  - { name: near, power: 1 }
  - { name: far, power: 0.25 }
channel: { antennas: 1 }
detectors: [mmse, power-sic, sic]
sweep: { setting: channel.snr, from: 5, to: 30, step: 5 }
stop: { errors: 200, frames: 2000 }
