# One user who sends four streams, under a polar code. They take pilots 1 to 4.
version: 1
waveform: { kind: single-carrier, samplesPerSymbol: 2, rolloff: 0.35, maxCarrierOffset: 500 }
frame:
  pilotSymbols: 64
  codewords: 4
  modulation: qpsk
  code: { kind: polar, n: 256, k: 128 }
  crc: 24
users:
  - { name: a, pilot: 1, signature: 568, streams: 4 }
