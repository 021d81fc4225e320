export { type Recording, readRecording } from "./recording.js";
export { openSigmf } from "./sigmf/open.js";
export { SigmfWriter } from "./sigmf/writer.js";
export { Radio } from "./soapy/radio.js";
