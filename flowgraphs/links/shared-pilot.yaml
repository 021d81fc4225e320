# Three users. a and b send the same pilot, so only their signatures tell them apart.
version: 1
waveform:
  kind: single-carrier
  samplesPerSymbol: 2
  rolloff: 0.35
  maxCarrierOffset: 500
frame:
  pilotSymbols: 64
  codewords: 2
  modulation: qpsk
  code: { kind: ldpc, file: ldpc-256-128.alist }
  crc: 24
users:
  - { name: a, pilot: 1, signature: 568 }
  - { name: b, pilot: 1, signature: 193 }
  - { name: c, pilot: 2, signature: 625 }
