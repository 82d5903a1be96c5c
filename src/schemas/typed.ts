import * as z from "zod";
import { type Leniency, leniencies } from "../base/yaml/shape.js";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** Draft 7 is the latest that every editor and ajv's default build read. */
export const OPTIONS = { target: "draft-7", io: "input" } as const;

const BLANK: JsonSchema = { type: "null" };
const SCALARS: JsonSchema[] = [{ type: "string" }, { type: "number" }, { type: "boolean" }];

/**
 * The JSON Schema of a YAML file that people type. certsheet reads every scalar as text, where an editor sees numbers,
 * booleans and nulls, and it takes short forms. `closed` gives the further keys of a map that zod leaves open.
 */
export function typedFileSchema(schema: z.ZodType, closed: (open: JsonSchema) => JsonSchema): JsonSchema {
  const { $schema, ...plain } = z.toJSONSchema(schema, {
    ...OPTIONS,
    override({ zodSchema, jsonSchema }) {
      const leniency = leniencies.get(zodSchema);
      if (leniency) jsonSchema.leniency = leniency;
    },
  });
  const definitions: Record<string, JsonSchema> = {};

  /** A list names its item twice, so without this the schema would double at each level. */
  function defined(node: JsonSchema, name: string): JsonSchema {
    const text = JSON.stringify(node);
    if (!text.includes('"properties"')) return node;
    let key = Object.keys(definitions).find((each) => JSON.stringify(definitions[each]) === text) ?? name;
    while (key in definitions && JSON.stringify(definitions[key]) !== text) key += "_";
    definitions[key] = node;
    return { $ref: `#/definitions/${key}` };
  }

  function widened({ leniency, ...node }: JsonSchema, name: string): JsonSchema {
    const { form, key = "", description } = (leniency ?? {}) as Partial<Leniency>;
    if (form === "parsed") return { description, anyOf: SCALARS };
    if (node.type === "string" && !node.enum) return { anyOf: node.minLength ? SCALARS : [...SCALARS, BLANK] };
    if (node.type === "array") {
      const item = defined(widened(node.items as JsonSchema, name), name);
      const list: JsonSchema = { ...node, items: item };
      return form === "list" ? { anyOf: [list, item, BLANK] } : list;
    }
    if (node.type !== "object") return node;
    const properties = Object.fromEntries(
      Object.entries(node.properties ?? {}).map(([each, inner]) => [each, widened(inner as JsonSchema, each)]),
    );
    const others = node.additionalProperties;
    const map: JsonSchema = node.properties
      ? { ...node, properties }
      : { type: "object", additionalProperties: widened(others as JsonSchema, name) };
    if (form === undefined) return others === false ? map : closed(map);
    if (form === "shorthand") return { anyOf: [map, properties[key] ?? BLANK, BLANK] };
    return node.required?.length ? map : { anyOf: [map, BLANK] };
  }

  return { $schema, ...widened(plain, "entry"), definitions };
}
