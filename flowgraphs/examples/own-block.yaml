# A block of one's own, from gain.js, between the emulator and the receiver.
version: 1
link: ../links/shared-pilot.yaml
modules: [gain.js]
blocks:
  users: { type: transmitter, bursts: 20 }
  air: { type: emulator, antennas: 8, snr: 15 }
  attenuator: { type: gain, decibels: -60 }
  find: { type: find-bursts }
  decode: { type: decode-bursts }
  summary: { type: summary }
connections:
  - [users, air, attenuator, find, decode, summary]
