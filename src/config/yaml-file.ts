import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import { KedgeError, messageOf } from "./errors.js";
import { readText, UNREADABLE } from "./files.js";
import { SettingError, type SettingPath } from "./settings.js";

/** Bounds how far aliases may multiply a document. */
const MOST_ALIASES = 1000;
/** A link of 64 users takes some 10 KiB. */
const LARGEST_YAML = 2 ** 20;

/** Text copied from a web page has no-break spaces in its indents and after its colons. Those in quotes stay. */
function withPlainSpaces(text: string): string {
  return text.replace(/"[^"\n]*"|'[^'\n]*'|(?:^[ \u00a0]*-?|[:,{[])[ \u00a0]+|[ \u00a0]+(?=[:}\]])/gm, (found) =>
    /^["']/.test(found) ? found : found.replaceAll("\u00a0", " "),
  );
}

/** A YAML file that can say on which line a setting stands. */
export class YamlFile {
  readonly contents: unknown;
  private readonly path: string;
  private readonly document: Document;
  private readonly lines = new LineCounter();

  constructor(path: string) {
    this.path = path;
    const text = withPlainSpaces(readText(path, LARGEST_YAML));
    this.document = parseDocument(text, {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
    });
    const [mistake] = this.document.errors;
    const fence = text.search(/^```/m);
    if (mistake && fence >= 0)
      throw this.errorAt(fence, "This is a Markdown fence. Delete the lines of three backticks.");
    if (mistake) throw this.errorAt(mistake.pos[0], `This is not valid YAML. ${mistake.message.slice(0, 200)}.`);
    this.checkEncoding();
    try {
      this.contents = this.document.toJS({ maxAliasCount: MOST_ALIASES });
    } catch (error) {
      const tooMany = `Its aliases multiply past the limit of ${MOST_ALIASES}`;
      throw new KedgeError(`${path}: ${messageOf(error).replace(/^Excessive alias count.*/, tooMany)}.`);
    }
  }

  /** Adds the file and line to a `SettingError`. Any other error stays as it is. */
  locate(error: unknown): unknown {
    return error instanceof SettingError ? this.errorAt(this.offsetOf(error.path), error.message) : error;
  }

  /** Which code page a file is in can't be told, so one is refused where it matters: anywhere but in a comment. */
  private checkEncoding(): void {
    visit(this.document, {
      Scalar: (_, { value, range }) => {
        if (typeof value === "string" && value.includes(UNREADABLE))
          throw this.errorAt(range?.[0] ?? 0, "This has characters that are not UTF-8. Save the file as UTF-8.");
      },
    });
  }

  private errorAt(offset: number, message: string): KedgeError {
    return new KedgeError(`${this.path}, line ${this.lines.linePos(offset).line}: ${message}`);
  }

  /** Where a setting stands or, if it is missing, the nearest thing around it. */
  private offsetOf(path: SettingPath): number {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const step of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      const marker = pair?.key ?? node;
      if (isNode(marker) && marker.range) offset = marker.range[0];
    }
    return offset;
  }
}
