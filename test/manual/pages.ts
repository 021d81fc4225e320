import { readdirSync, readFileSync } from "node:fs";
import { fromRoot } from "../support/paths.js";

const FENCED = /^```(\w*)\n(.*?)^```$/gms;

/** Each page of the manual, with its fenced examples and the prose around them. */
export const PAGES = ["README.md", ...readdirSync(fromRoot("docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"))
  .map((path) => {
    const text = readFileSync(fromRoot(path), "utf8");
    const examples = Array.from(text.matchAll(FENCED), ([, language, code]) => ({ language, code }));
    return { path, prose: text.replace(FENCED, ""), examples };
  });

/** The name that an example's first line gives it, as in `# link.yaml`. */
export const fileNameOf = ({ code }) => /^(?:#|\/\/) (\S+\.\w+)\n/.exec(code)?.[1];

/** A shell example's commands, each on one line and without its comment. */
export function commandsIn({ language, code }) {
  if (language !== "sh") return [];
  const lines = code.replaceAll("\\\n", "").split("\n");
  return lines.map((line) => line.replace(/\s+#.*/, "").replace(/^npx /, "")).filter(Boolean);
}
