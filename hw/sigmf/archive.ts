// A .sigmf archive is a tar file. Its members are read where they lie, and nothing is ever extracted.
import { createRequire } from "node:module";
import { posix } from "node:path";
import type { HeaderData } from "tar/header";
import { KedgeError } from "../../src/config/errors.js";
import { type Extent, ExtentReader, wholeFile } from "../extent.js";

const BLOCK = 512;
const MOST_MEMBERS = 10_000;
const LONGEST_EXTENDED_HEADER = 65_536;
const COMPRESSIONS = { gzip: "1f8b", xz: "fd377a58", zip: "504b0304", zstd: "28b52ffd", bzip2: "425a6839" };

const load = createRequire(import.meta.url);

function notTar(path: string, block: Buffer): KedgeError {
  const [compression] = Object.entries(COMPRESSIONS).find(([, magic]) => block.toString("hex").startsWith(magic)) ?? [];
  if (!compression) return new KedgeError(`${path} is not a SigMF archive: it doesn't start as a tar file does.`);
  return new KedgeError(`${path} is compressed with ${compression}, and can't be read in place. Unpack it first.`);
}

function* walk({ path, size: end }: Extent, reader: ExtentReader, warnings: string[]): Generator<[string, Extent]> {
  const { Header } = load("tar/header") as typeof import("tar/header");
  const { Pax } = load("tar/pax") as typeof import("tar/pax");
  const bytesAt = (at: number, count: number) => reader.read(at, Buffer.alloc(Math.min(count, end - at)));
  function headerAt(at: number, extended: HeaderData | undefined) {
    try {
      const header = new Header(bytesAt(at, BLOCK), 0, extended);
      return header.cksumValid || header.nullBlock ? header : undefined;
    } catch (error) {
      if (error instanceof KedgeError) throw error;
    }
  }

  let extended: HeaderData | undefined;
  for (let at = 0, count = 0; at < end; count++) {
    if (count > MOST_MEMBERS) throw new KedgeError(`${path} has over ${MOST_MEMBERS} entries, which is the limit.`);
    const header = headerAt(at, extended);
    if (header?.nullBlock) return;
    const size = header?.size ?? 0;
    if (!header || !Number.isSafeInteger(size) || size < 0) {
      if (at === 0) throw notTar(path, bytesAt(0, BLOCK));
      warnings.push(`${path} is damaged at byte ${at}; the rest is left out.`);
      return;
    }
    const offset = at + BLOCK;
    const text = () => bytesAt(offset, Math.min(size, LONGEST_EXTENDED_HEADER)).toString();
    if (header.type === "ExtendedHeader") extended = Pax.parse(text(), extended);
    else if (header.type === "NextFileHasLongPath") extended = { ...extended, path: text().split("\0")[0] };
    else {
      const member = posix.join(".", String(extended?.path ?? header.path).replaceAll("\\", "/"));
      if (["File", "OldFile", "ContiguousFile"].includes(header.type)) {
        if (offset + size > end) warnings.push(`${path} is cut off in the middle of ${member}.`);
        yield [member, { name: `${path}/${member}`, path, offset, size: Math.min(size, end - offset) }];
      }
      extended = undefined;
    }
    at = offset + BLOCK * Math.ceil(size / BLOCK);
  }
}

/** The regular files in an archive, by name. Links are not followed. */
export function listArchive(path: string): { members: Map<string, Extent>; warnings: string[] } {
  const archive = wholeFile(path);
  const reader = new ExtentReader(archive);
  const warnings: string[] = [];
  try {
    // macOS's tar puts a ._ file of attributes beside each real one.
    const members = [...walk(archive, reader, warnings)].filter(([name]) => !posix.basename(name).startsWith("._"));
    return { members: new Map(members), warnings };
  } finally {
    reader.close();
  }
}
