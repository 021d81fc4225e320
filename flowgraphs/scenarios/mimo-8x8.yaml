# With 65,536 vectors of symbols, max-log searches a list and turbo cancels softly. Nothing is told of the channel.
version: 1
title: "8×8 QPSK, LDPC (256,128), the channel estimated from 64 pilot symbols"
frame: { pilotSymbols: 64, code: { kind: ldpc, file: ../links/ldpc-256-128.alist }, crc: 24 }
users: [{ streams: 8, power: 0.125 }]
channel: { antennas: 8 }
detectors: [mmse, max-log, sdr, joint-lp, joint-sdr, turbo, iterative-sdr, auto]
sweep: { setting: channel.snr, from: 4, to: 8, step: 1 }
stop: { errors: 60, frames: 2500 }
plot: { label: "SNR on each antenna, dB" }
