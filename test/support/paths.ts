import { fileURLToPath } from "node:url";

export const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const KEDGE = fromRoot("dist/apps/cli/main.js");
export const SHARED_PILOT_LINK = fromRoot("flowgraphs/links/shared-pilot.yaml");
export const RATE_1_2 = { kind: "ldpc", file: fromRoot("flowgraphs/links/ldpc-256-128.alist") };
export const RATE_3_4 = { kind: "ldpc", file: fromRoot("flowgraphs/links/ldpc-256-192.alist") };
