export { loadGraph } from "./load-graph.js";
export { receiver } from "./receiver.js";
