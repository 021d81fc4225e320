export { openRecording } from "./inputs.js";
export { type Recording, readRecording } from "./recording.js";
export { SigmfWriter } from "./sigmf/writer.js";
export { Radio } from "./soapy/radio.js";
export type { Tuning } from "./soapy/tuner.js";
