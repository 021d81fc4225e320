# Fig. 3 of Jalali and Ding, "A Joint Detection and Decoding Receiver Design for Polar Coded MIMO Wireless Transmissions".
# The error is their α, for symbols of unit power. The SNR is that on each antenna.
version: 1
title: "4×4 QPSK, polar (128,64), a channel estimate with α = 2"
frame: { code: { kind: polar, n: 128, k: 64 } }
users: [{ streams: 4, power: 0.25 }]
channel: { antennas: 4 }
knownChannel: { error: 2 }
receiver: { listSize: 1 }
detectors:
  - { detector: mmse, label: "mmse, SC" }
  - { detector: mmse, listSize: 4, label: "mmse, list of 4" }
  - { detector: joint-lp, relaxedLlrs: direct, label: "joint-lp, direct LLRs, SC" }
  - { detector: joint-lp, label: "joint-lp, SC" }
  - { detector: joint-lp, listSize: 4, label: "joint-lp, list of 4" }
  - { detector: max-log, label: "max-log, SC" }
sweep: { setting: channel.snr, values: [14, 16, 18, 20, 22, 24, 26, 30, 34, 38] }
stop: { errors: 100, frames: 8000 }
plot: { metrics: [hardBer, ber, fer], label: "SNR on each antenna, dB" }
