import * as z from "zod";
import { answersSchema } from "../checklist/answers.js";
import { checklistSchema, librarySchema } from "../checklist/schema.js";
import { siteSchema } from "../checklist/site.js";
import { mapSchema } from "../fill/map.js";
import { resultSchema } from "../judge/result-schema.js";
import { loadProtocol, PROTOCOL_IDS } from "../protocols/registry.js";
import { type JsonSchema, OPTIONS, typedFileSchema } from "./typed.js";

/** The JSON Schemas that ship in the package, by the name of their file. */
export async function jsonSchemas(): Promise<Record<string, JsonSchema>> {
  const fields = await eventFields();
  // Only an event pattern is open. Which fields go with which event is left to `validate`.
  const must: JsonSchema = { type: ["object", "null"], properties: fields, additionalProperties: false };
  const closed = (pattern: JsonSchema): JsonSchema => ({
    ...pattern,
    properties: { ...fields, ...pattern.properties, must },
    additionalProperties: false,
  });
  const typed = (title: string, schema: z.ZodType): JsonSchema => ({ title, ...typedFileSchema(schema, closed) });
  return {
    checklist: typed("certsheet checklist", checklistSchema),
    "shared-checks": typed("certsheet checks for checklists to include", librarySchema),
    site: typed("certsheet site file", siteSchema),
    answers: typed("certsheet answers file", answersSchema),
    map: typed("certsheet cell map", mapSchema),
    result: {
      title: "certsheet result.json",
      ...z.toJSONSchema(resultSchema, {
        ...OPTIONS,
        // A time has its pattern too, and ajv refuses a format unless it has a plug-in.
        override: ({ jsonSchema }) => delete jsonSchema.format,
      }),
    },
  };
}

async function eventFields(): Promise<Record<string, JsonSchema>> {
  const protocols = await Promise.all(PROTOCOL_IDS.map(loadProtocol));
  const names = protocols.flatMap(({ events }) => Object.values(events).flatMap(({ fields }) => Object.keys(fields)));
  return Object.fromEntries(["time", ...names].map((name) => [name, {}]));
}
