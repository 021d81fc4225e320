// Compiles the kernels to WebAssembly, the TypeScript to bundles and declarations, and the dashboard's page to one file.
import { chmodSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { buildPage } from "./build-page.js";
import { bundle } from "./bundle.js";
import { declare } from "./declarations.js";

/** Helpers up to this many WebAssembly nodes are inlined. Node 20 doesn't inline, and a call spills every vector. */
const INLINE_SIZE = 400;

async function compileKernels() {
  let binary;
  // Warning 112 is about passing vectors to JavaScript, which the helpers never do.
  const options = "-O3 --noAssert --enable simd --runtime stub --importMemory --disableWarning 112".split(" ");
  const { error } = await asc.main(["src/kernels/assembly/index.ts", "--outFile", "kernels.wasm", ...options], {
    stderr: process.stderr,
    writeFile: (_name, contents) => {
      binary = contents;
    },
  });
  if (error) throw error;
  const module = binaryen.readBinary(binary);
  const { SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt, MutableGlobals } = binaryen.Features;
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt | MutableGlobals);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(INLINE_SIZE);
  module.optimize();
  return module.emitBinary();
}

const kernels = await compileKernels();
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
writeFileSync("dist/kernels.wasm", kernels);
writeFileSync("dist/dashboard.html", await buildPage());
await bundle();
declare();
chmodSync("dist/apps/cli/main.js", 0o755);
writeFileSync("dist/.built", "");
