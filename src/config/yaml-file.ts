import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import { KedgeError, messageOf } from "./errors.js";
import { readText } from "./files.js";
import { SettingError, type SettingPath } from "./settings.js";

/** Bounds how far aliases may multiply a document. */
const MOST_ALIASES = 1000;
/** A link of 64 users takes some 10 KiB. */
const LARGEST_YAML = 2 ** 20;

/** A YAML file that can say on which line a setting stands. */
export class YamlFile {
  readonly contents: unknown;
  private readonly path: string;
  private readonly document: Document;
  private readonly lines = new LineCounter();

  constructor(path: string) {
    this.path = path;
    this.document = parseDocument(readText(path, LARGEST_YAML), {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
    });
    const [mistake] = this.document.errors;
    if (mistake) throw this.errorAt(mistake.pos[0], `This is not valid YAML. ${mistake.message.slice(0, 200)}.`);
    try {
      this.contents = this.document.toJS({ maxAliasCount: MOST_ALIASES });
    } catch (error) {
      throw new KedgeError(`${path}: ${messageOf(error)}.`);
    }
  }

  /** Adds the file and line to a `SettingError`. Any other error stays as it is. */
  locate(error: unknown): unknown {
    return error instanceof SettingError ? this.errorAt(this.offsetOf(error.path), error.message) : error;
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
