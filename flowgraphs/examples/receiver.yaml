# The receiver, block by block, on an emulated array. For a recording, replace the first two blocks with
#   air: { type: sigmf-source, path: capture.sigmf-meta }
version: 1
link: ../links/shared-pilot.yaml
blocks:
  users: { type: transmitter, bursts: 50 }
  air:
    type: emulator
    antennas: 16
    snr: 10
    users:
      - { power: 1, carrierOffset: 120, delay: 0.2 }
      - { power: 0.6, carrierOffset: -80, delay: 0.6 }
      - { power: 0.7, carrierOffset: 300, delay: 1.1 }
  condition: { type: condition }
  filter: { type: matched-filter }
  sync: { type: frame-sync }
  track: { type: track }
  estimate: { type: estimate }
  covariance: { type: covariance }
  detect: { type: detect, detector: joint-qp }
  llr: { type: llr }
  decode: { type: decode, decoder: layered-sum-product }
  crc: { type: crc }
  summary: { type: summary }
connections:
  - [users, air, condition, filter, sync]
  - [sync, track, estimate, covariance, detect, llr, decode, crc, summary]
