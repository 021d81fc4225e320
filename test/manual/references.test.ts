import { existsSync } from "node:fs";
import { posix } from "node:path";
import { describe, expect, test } from "vitest";
import { createProgram } from "../../apps/cli/program.js";
import { fromRoot } from "../support/paths.js";
import { commandsIn, PAGES } from "./pages.js";

const matches = (text, pattern) => Array.from(text.matchAll(pattern), ([, match]) => match);
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");
const FLAGS = createProgram().commands.flatMap(({ options }) => options.map(({ long }) => long));

function leadsSomewhere(from, link) {
  const [file, anchor] = link.split("#");
  const path = file ? posix.join(posix.dirname(from), file) : from;
  if (!anchor) return existsSync(fromRoot(path));
  const target = PAGES.find((page) => page.path === path);
  return matches(target?.prose ?? "", /^#+ (.*)/gm).some((heading) => anchorOf(heading) === anchor);
}

/** Throws unless the command line has the command, its flags and its arguments. Nothing is run. */
function parse(line) {
  const program = createProgram();
  for (const command of [program, ...program.commands]) command.exitOverride().configureOutput({ writeErr() {} });
  for (const command of program.commands) command.action(() => {});
  program.parse(/kedge ([^>|]*)/.exec(line)[1].trim().split(/\s+/), { from: "user" });
}

describe.each(PAGES)("$path", ({ path, prose, examples }) => {
  const spans = matches(prose, /`([^`]+)`/g);

  test("every link and anchor leads somewhere", () => {
    const links = matches(prose, /\]\(([^)]+)\)/g).filter((link) => !link.startsWith("https:"));
    expect(links.filter((link) => !leadsSomewhere(path, link))).toEqual([]);
  });

  test("every file of the project that it names is there", () => {
    const text = [...spans, ...examples.flatMap(commandsIn)].join("\n");
    const paths = matches(text, /(?<![\w/])((?:apps|bench|blocks|docs|flowgraphs|hw|src|test)\/[\w./-]*)/g);
    expect(paths.filter((name) => !existsSync(fromRoot(name)))).toEqual([]);
  });

  test("every command and flag is one that Kedge takes", () => {
    for (const line of examples.flatMap(commandsIn).filter((line) => /(^|\| )kedge /.test(line)))
      expect(() => parse(line), line).not.toThrow();
    const flags = spans
      .filter((span) => /^(npx |kedge |--)/.test(span))
      .flatMap((span) => matches(span, /(--[a-z-]*[a-z])\b(?!-)/g));
    expect(flags.filter((flag) => ![...FLAGS, "--help"].includes(flag))).toEqual([]);
  });
});

test("the README's table has every page", () => {
  const [readme, ...pages] = PAGES;
  expect(pages.map(({ path }) => path).filter((path) => !readme.prose.includes(`](${path}) |`))).toEqual([]);
});
