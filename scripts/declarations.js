// Writes the type declarations, without what is marked as internal.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

/** A parameter that is taken apart, as in `({ parts }: ComplexMatrix)`. */
const PATTERN = /(?<=\(|, ){ [\w ,:.]+ }(?=\??: )/g;

export function declare() {
  execSync("tsc --emitDeclarationOnly", { stdio: "inherit" });
  // The compiler keeps such patterns, though they may name members that it has stripped. A plain name says as much.
  for (const name of readdirSync("dist", { recursive: true }).filter((name) => name.endsWith(".d.ts"))) {
    const lines = readFileSync(`dist/${name}`, "utf8").split("\n");
    const named = lines.map((line) => {
      let count = 0;
      return line.replace(PATTERN, () => (count++ === 0 ? "given" : `given${count}`));
    });
    writeFileSync(`dist/${name}`, named.join("\n"));
  }
}
