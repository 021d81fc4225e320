// Checks settings against a zod schema, and says what is wrong in one sentence.
import { distance } from "fastest-levenshtein";
import { z } from "zod";
import { KedgeError, suggest } from "./errors.js";

export type SettingPath = readonly PropertyKey[];

/** A mistake at one place within some settings. Whoever knows which file they came from adds the line. */
export class SettingError extends KedgeError {
  readonly path: SettingPath;
  readonly problem: string;

  constructor(path: SettingPath, problem: string) {
    super(path.length > 0 ? `${z.core.toDotPath(path)}: ${problem}` : problem);
    this.path = path;
    this.problem = problem;
  }
}

/** Runs `work`, and places any user's mistake that it finds at or under `path`. */
export function within<Result>(path: SettingPath, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof SettingError) throw new SettingError([...path, ...error.path], error.problem);
    if (error instanceof KedgeError) throw new SettingError(path, error.message);
    throw error;
  }
}

const TYPE_NAMES: Record<string, string> = {
  int: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  object: "a mapping of names to values",
  record: "a mapping of names to values",
};

function show(value: unknown): string {
  if (value === null) return "empty";
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "a mapping";
  return typeof value === "string" ? JSON.stringify(value.slice(0, 60)) : String(value);
}

const QUOTED_VALUE = /^([+-]?\d+(\.\d+)?|true|false)$/;

function aboutQuotes(value: unknown): string {
  return typeof value === "string" && QUOTED_VALUE.test(value) ? " Leave out the quotes." : "";
}

function notAChoice(value: unknown, choices: readonly unknown[]): string {
  const names = choices.map(String);
  if (value === undefined) return `This is missing. The choices are ${names.join(", ")}.`;
  if (names.length === 1) return `This must be ${names[0]}, not ${show(value)}.`;
  if (names.includes(value as string)) return `It can't be ${show(value)}.${aboutQuotes(value)}`;
  const advice = typeof value === "string" ? suggest(value, names) : `The choices are ${names.join(", ")}.`;
  return `It can't be ${show(value)}. ${advice}`;
}

function outOfRange(bound: string, origin: string, input: unknown): string {
  if (origin === "array") return `The list's length must be ${bound}.`;
  return origin === "string" ? `The text's length must be ${bound}.` : `This must be ${bound}, not ${show(input)}.`;
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  const { input } = issue;
  switch (issue.code) {
    case "unrecognized_keys":
      return `There is no such field. ${suggest(issue.keys[0], Object.keys((issue.inst as z.ZodObject).shape))}`;
    case "invalid_value":
      return notAChoice(input, issue.values);
    case "invalid_type":
      if (input === undefined) return "This is missing.";
      return `This must be ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}, not ${show(input)}.${aboutQuotes(input)}`;
    case "too_small":
      return outOfRange(`${issue.inclusive ? "at least" : "over"} ${issue.minimum}`, issue.origin, input);
    case "too_big":
      return outOfRange(`${issue.inclusive ? "at most" : "under"} ${issue.maximum}`, issue.origin, input);
    case "invalid_union":
      if (issue.inst instanceof z.ZodDiscriminatedUnion) {
        const { discriminator, options } = issue.inst.def;
        const kinds = options.map((option) => (option as z.ZodObject).shape[discriminator].value);
        return notAChoice((input as Record<string, unknown>)[discriminator], kinds);
      }
      return input === undefined ? "This is missing." : `It can't be ${show(input)}.`;
    default:
      return undefined;
  }
}

/** A file's version explains all else that is wrong with it. A misspelt field also makes the right one missing. */
function toError(issues: readonly z.core.$ZodIssue[], base: SettingPath): SettingError {
  const issue =
    issues.find(({ code, path, input }) => code === "custom" && path[0] === "version" && input !== undefined) ??
    issues.find(({ code }) => code === "unrecognized_keys") ??
    issues[0];
  const path = [...base, ...issue.path];
  if (issue.code === "unrecognized_keys") return new SettingError([...path, issue.keys[0]], issue.message);
  if (issue.code === "invalid_union") {
    const wrongType = ([first]: z.core.$ZodIssue[]) => first.path.length === 0 && /^invalid_/.test(first.code);
    const intended = issue.errors.find((branch) => !wrongType(branch));
    if (intended) return toError(intended, path);
  }
  return new SettingError(path, issue.message);
}

/** The fields that decide which others there may be, so that a misspelling of theirs is never found to be unknown. */
const TAGS: readonly PropertyKey[] = ["kind", "type"];

function misspeltTag({ path }: SettingError, root: unknown): SettingError | undefined {
  const [tag, above] = [path.at(-1), path.slice(0, -1)];
  if (typeof tag !== "string" || !TAGS.includes(tag)) return undefined;
  const fields = Object.keys(above.reduce((value, step) => Object(value)[step], root) ?? {});
  const typo = fields.find((field) => field[0]?.toLowerCase() === tag[0] && distance(field.toLowerCase(), tag) <= 2);
  if (typo === undefined || fields.includes(tag)) return undefined;
  return new SettingError([...above, typo], `There is no such field. Did you mean "${tag}"?`);
}

export function parseSettings<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value, { error: describe, reportInput: true });
  if (result.success) return result.data;
  const error = toError(result.error.issues, []);
  throw misspeltTag(error, value) ?? error;
}

function versionProblem(version: unknown): string {
  if (version === undefined) return 'This is missing. Start the file with "version: 1".';
  if (typeof version !== "number" || version < 1) return `This must be 1, not ${show(version)}.${aboutQuotes(version)}`;
  return `This file is of version ${version}, and this Kedge reads version 1. It needs a later release.`;
}

/** The `version` of a link, graph, scenario or results file. */
export const fileVersion = z.custom<1>((version) => version === 1, { error: ({ input }) => versionProblem(input) });

/** Declares what a setting means. The YAML loader, the command line and the reference page all read this. */
export function setting<Schema extends z.ZodType>(schema: Schema, description: string, unit?: string): Schema {
  return schema.meta(unit ? { description, unit } : { description });
}

/** A setting that names a file. In a graph file it is relative to that file. */
export function pathSetting<Schema extends z.ZodType>(schema: Schema, description: string): Schema {
  return schema.meta({ description, format: "path" });
}
