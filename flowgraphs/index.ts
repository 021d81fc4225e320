export { decodeSamples, emulateChannel } from "./in-memory.js";
export { loadGraph } from "./load-graph.js";
export { type ReceiverSettings, receiver } from "./receiver.js";
