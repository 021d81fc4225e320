import { appendFileSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fromRoot } from "../support/paths.js";
import { builtCode, surface } from "./surface.js";

/** It only ever grows. `KEDGE_PROMISE=1 npm test -- surface` adds what is new. */
const PROMISES = fromRoot("test/fixtures/surface.txt");
const NAMED_ONLY = /^(counter|variable) /;

/** The pages to which the one on compatibility points for a format's fields. */
const OWN_PAGES = [
  [/^field link/, "air-interface"],
  [/^field graph/, "graphs"],
  [/^(field scenario|output results|output csv)/, "ber-lab"],
  [/^metric/, "dashboard"],
];

const promised = () => readFileSync(PROMISES, "utf8").split("\n").filter(Boolean);
const page = (name) => readFileSync(fromRoot(`docs/${name}.md`), "utf8");
const hasWord = (text, word) => new RegExp(`(?<![\\w-])${word}(?![\\w-])`).test(text);
const without = (lines, others) => lines.filter((line) => !others.includes(line));

test("nothing that was promised is gone, and all that is public is promised", async () => {
  const now = await surface();
  if (process.env.KEDGE_PROMISE) for (const line of without(now, promised())) appendFileSync(PROMISES, `${line}\n`);
  const declared = promised().filter((line) => !NAMED_ONLY.test(line));
  expect(without(declared, now), "Users rely on these. Put them back.").toEqual([]);
  expect(without(now, declared), "Hide these, or promise them for good with KEDGE_PROMISE=1.").toEqual([]);
});

test("every promised counter and environment variable is still named in the code", () => {
  const code = builtCode();
  const named = promised().filter((line) => NAMED_ONLY.test(line));
  expect(named.length).toBeGreaterThan(20);
  expect(named.filter((line) => !hasWord(code, line.replace(NAMED_ONLY, "")))).toEqual([]);
});

test("the manual lists every promise", () => {
  const [compatibility, blocks] = [page("compatibility"), page("blocks")];
  const camelCase = (flag) => flag.replace(/^--(no-)?/, "").replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  function isListed(line) {
    const name = /[\w/-]+$/.exec(line.replace(/( from | in | = |{).*/, ""))[0];
    if (hasWord(compatibility, name)) return true;
    const own = OWN_PAGES.find(([start]) => start.test(line));
    if (own && hasWord(page(own[1]), name.replace(/^(ber|hardBer|fer)(?=[A-Z])/, ""))) return true;
    // The page leaves blocks and their settings to the generated one, and with them the flags and fields of the same names.
    if (line.startsWith("export kedge/blocks")) return hasWord(blocks, name.replace(/[A-Z]/g, "-$&").toLowerCase());
    if (/^(block|setting|live|field scenario)\b/.test(line))
      return blocks.includes(`\`${name}\``) || blocks.includes(`.${name}\``);
    return line.startsWith("flag") && blocks.includes(`\`${camelCase(name)}\``);
  }
  expect(promised().filter((line) => !isListed(line))).toEqual([]);
});
