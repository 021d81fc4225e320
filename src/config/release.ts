import { createRequire } from "node:module";

/** The package's version. */
export const RELEASE: string = createRequire(import.meta.url)("#package.json").version;
