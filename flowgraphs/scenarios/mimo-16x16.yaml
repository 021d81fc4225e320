# With 4·10⁹ vectors of symbols, max-log searches a list and turbo cancels softly. Nothing is told of the channel.
version: 1
title: "16×16 QPSK, LDPC (256,128), the channel estimated from 128 pilot symbols"
frame: { pilotSymbols: 128, code: { kind: ldpc, file: ../links/ldpc-256-128.alist }, crc: 24 }
users: [{ streams: 16, power: 0.0625 }]
channel: { antennas: 16 }
detectors: [mmse, max-log, sdr, joint-lp, joint-sdr, turbo, iterative-sdr, auto]
sweep: { setting: channel.snr, from: 4, to: 8, step: 1 }
stop: { errors: 60, frames: 2500 }
plot: { label: "SNR on each antenna, dB" }
