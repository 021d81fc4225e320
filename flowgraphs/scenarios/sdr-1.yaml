# Fig. 1 of Wang's paper on a receiver for the Internet of Things. Its text gives no sizes: these are ours.
# The user's power is shared among its streams, so the SNR is that on each antenna.
version: 1
title: "4×4 QPSK, LDPC (256,128), a new known channel for each symbol"
frame: { code: { kind: ldpc, file: ../links/ldpc-256-128.alist } }
users: [{ streams: 4, power: 0.25 }]
channel: { antennas: 4 }
knownChannel: { redraw: symbol }
detectors:
  - mmse
  - { detector: sdr, relaxedLlrs: direct, label: "sdr, direct LLRs" }
  - sdr
  - max-log
  - joint-sdr
  - turbo
  - iterative-sdr
sweep: { setting: channel.snr, values: [3, 4, 4.5, 5, 5.5, 6, 6.5, 7, 8, 9] }
stop: { errors: 60, frames: 30000 }
plot: { label: "SNR on each antenna, dB" }
