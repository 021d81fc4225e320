// The `kedge` entry point: links, samples, graphs and the block contract. docs/compatibility.md lists every export.
export { filter, map, tap } from "rxjs";
export { z } from "zod";
export { KedgeError } from "./config/errors.js";
export type { Log } from "./config/log.js";
export { pathSetting, setting } from "./config/settings.js";
export type { Chunk, Gap, SampleEvent } from "./dsp/stream.js";
export {
  type Block,
  type Configured,
  defineOperator,
  defineSink,
  defineSource,
  type Operator,
  type Source,
} from "./graph/block.js";
export type { Context, Counters } from "./graph/context.js";
export { BlockError, Graph, type Outlet, type RunOptions } from "./graph/graph.js";
export { type Port, port, ports } from "./graph/ports.js";
export { ComplexMatrix } from "./kernels/matrix.js";
export { Link, type User } from "./link/link.js";
export { makeBurst } from "./link/make-burst.js";
export { linkSetting } from "./link/setting.js";
export type { Codeword } from "./receive/codeword.js";
export type { Burst } from "./receive/frame-sync.js";
