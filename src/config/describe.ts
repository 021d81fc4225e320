import { z } from "zod";

/** One setting, as its declaration describes it. */
export interface SettingSummary {
  /** With dots for the fields of a list's items: `users.power`. */
  readonly name: string;
  /** `number`, `text`, `path`, `true | false`, `list`, or the choices. */
  readonly type: string;
  readonly description: string;
  readonly unit: string | undefined;
  readonly default: unknown;
  readonly required: boolean;
}

type JsonSchema = z.core.JSONSchema.JSONSchema;

const TYPE_NAMES: Record<string, string> = {
  integer: "number",
  string: "text",
  boolean: "true | false",
  array: "list",
};

function typeOf(schema: JsonSchema): string {
  if (schema.format === "path") return "path";
  if (schema.enum) return schema.enum.join(" | ");
  return TYPE_NAMES[String(schema.type)] ?? schema.type ?? "any";
}

function summarise({ properties = {}, required = [] }: JsonSchema, prefix: string): SettingSummary[] {
  return Object.entries(properties as Record<string, JsonSchema>).flatMap(([key, schema]) => [
    {
      name: prefix + key,
      type: typeOf(schema),
      description: schema.description ?? "",
      unit: schema.unit as string | undefined,
      default: schema.default,
      required: required.includes(key) && schema.default === undefined,
    },
    ...summarise((schema.items ?? schema) as JsonSchema, `${prefix}${key}.`),
  ]);
}

/** Zod leaves out the default of a setting that converts its input, as one that takes `2.4M` does. */
function keepDefault({ zodSchema, jsonSchema }: { zodSchema: z.core.$ZodTypes; jsonSchema: JsonSchema }): void {
  const { def } = zodSchema._zod;
  if (def.type === "default") jsonSchema.default = def.defaultValue;
}

export function describeSettings(schema: z.ZodType): SettingSummary[] {
  return summarise(z.toJSONSchema(schema, { io: "input", unrepresentable: "any", override: keepDefault }), "");
}
