// The `kedge` entry point: graphs, the block contract, and the types that flow between blocks.
export { filter, map, tap } from "rxjs";
export { z } from "zod";
export { KedgeError } from "./config/errors.js";
export { setting } from "./config/settings.js";
export type { Chunk, Gap, SampleEvent } from "./dsp/stream.js";
export { type Block, defineOperator, defineSink, defineSource } from "./graph/block.js";
export type { Context, Counters } from "./graph/context.js";
export { BlockError, Graph, type Outlet } from "./graph/graph.js";
export { type Port, port, ports } from "./graph/ports.js";
export { ComplexMatrix } from "./kernels/matrix.js";
export { Link, type User } from "./link/link.js";
export type { Codeword } from "./receive/codeword.js";
export type { Burst } from "./receive/frame-sync.js";
