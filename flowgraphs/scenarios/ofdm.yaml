# The link of ../links/ofdm.yaml through the whole receiver, beside a receiver that knows every subcarrier's channel.
version: 1
title: "OFDM: 8 antennas, three users of equal power, two on one pilot"
level: samples
rate: 7.68M
waveform:
  { kind: ofdm, fftSize: 512, cyclicPrefix: 36, subcarriers: 300, tileWidth: 20, pilotSpacing: 6, maxCarrierOffset: 1k }
frame:
  {
    pilotSymbols: 600,
    codewords: 28,
    modulation: qpsk,
    code: { kind: ldpc, file: ../links/ldpc-256-128.alist },
    crc: 24,
  }
users:
  - { name: a, pilot: 1, signature: 568, carrierOffset: 850, delay: 0 }
  - { name: b, pilot: 1, signature: 193, carrierOffset: 550, delay: 1.6 }
  - { name: c, pilot: 2, signature: 625, carrierOffset: 700, delay: 4 }
channel: { antennas: 8 }
detectors: [auto, limit]
cases:
  - { label: 100 ns, set: { channel.delaySpread: 100e-9 } }
  - { label: 300 ns, set: { channel.delaySpread: 300e-9 } }
  - { label: 1 µs, set: { channel.delaySpread: 1e-6 } }
sweep: { setting: channel.snr, from: -6, to: -1, step: 1 }
stop: { errors: 1000, frames: 200 }
plot: { metrics: [fer] }
