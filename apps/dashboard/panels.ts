// The page's controls are made from the same declarations as blocks' settings.
import { z } from "zod";
import type { Declaration } from "../../src/graph/block.js";
import type { Graph } from "../../src/graph/graph.js";
import type { Placed } from "../../src/graph/vertex.js";
import type { Control, Panel } from "./protocol.js";

/** Something with live settings: a block, as a rule. */
export interface Tunable extends Pick<Placed, "name" | "settings"> {
  readonly declaration: Pick<Declaration, "settings" | "live">;
  change(changes: Record<string, unknown>): Promise<void>;
}

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** It would change what the receiver writes, and the page needs no help to get its points. */
const NOT_FOR_THE_PAGE = "constellation";

export function tunableOf(graph: Graph, { name, declaration, settings }: Placed): Tunable {
  return { name, declaration, settings, change: (changes) => graph.change(name, changes) };
}

function kindOf({ type, enum: choices, items }: JsonSchema): Control["kind"] | undefined {
  if (choices) return "choice";
  if (type === "boolean") return "switch";
  if (type === "number" || type === "integer") return type;
  return type === "object" || (items as JsonSchema | undefined)?.type === "object" ? undefined : "text";
}

function controlOf(name: string, declared: z.ZodType, value: unknown): Control[] {
  const schema = z.toJSONSchema(declared, { io: "input", unrepresentable: "any" });
  const kind = kindOf(schema);
  if (!kind || name === NOT_FOR_THE_PAGE) return [];
  const [min, max] = [schema.minimum, schema.maximum].map((bound) =>
    Math.abs(bound ?? Infinity) < Number.MAX_SAFE_INTEGER ? bound : undefined,
  );
  const { description = "", unit } = schema as { description?: string; unit?: string };
  return [{ name, description, unit, kind, choices: schema.enum?.map(String), min, max, value }];
}

export function panelOf({ name, declaration: { settings, live = [] }, settings: { current } }: Tunable): Panel {
  return { name, controls: live.flatMap((key) => controlOf(key, settings.shape[key], current[key])) };
}
