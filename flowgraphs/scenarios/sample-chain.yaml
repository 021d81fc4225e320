# The whole receiver, from samples: it must find each burst, and each user's timing and carrier.
version: 1
title: "Through the sample chain: 8 antennas, QPSK, rate 1/2, two users on one pilot"
level: samples
rate: 1M
waveform: { samplesPerSymbol: 2, maxCarrierOffset: 500 }
frame:
  { pilotSymbols: 64, codewords: 2, modulation: qpsk, code: { kind: ldpc, file: ../links/ldpc-256-128.alist }, crc: 24 }
users:
  - { name: a, pilot: 1, power: 1, carrierOffset: 120, delay: 0.2 }
  - { name: b, pilot: 1, power: 0.6, carrierOffset: -200, delay: 0.9 }
channel: { antennas: 8, bits: 8, fullScale: 8 }
detectors: [mmse, joint-qp, auto, limit]
sweep: { setting: channel.snr, from: -6, to: 6, step: 3 }
stop: { errors: 60, frames: 500 }
