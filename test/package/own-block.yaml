version: 1
link: flowgraphs/links/shared-pilot.yaml
modules: [own-block.js]
blocks:
  file: { type: sigmf-source, path: heard }
  find: { type: find-bursts }
  decode: { type: decode-bursts }
  few: { type: first, count: 3 }
  lines: { type: json-lines }
connections:
  - [file, find, decode, few, lines]
