# Three users in 4.5 MHz, 15 kHz apart, with bursts of 1 ms. a and b send the same pilot.
version: 1
rate: 7.68M
waveform:
  kind: ofdm
  fftSize: 512
  cyclicPrefix: 36
  subcarriers: 300
  tileWidth: 20
  pilotSpacing: 6
  maxCarrierOffset: 1k
frame:
  pilotSymbols: 600
  codewords: 28
  modulation: qpsk
  code: { kind: ldpc, file: ldpc-256-128.alist }
  crc: 24
users:
  - { name: a, pilot: 1, signature: 568 }
  - { name: b, pilot: 1, signature: 193 }
  - { name: c, pilot: 2, signature: 625 }
