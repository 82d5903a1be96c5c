import * as z from "zod";
import { closest, sameName, suggestion } from "../words.js";
import { type Mistake, MistakeError } from "./mistake.js";
import type { YamlFile } from "./yaml-file.js";

/** What a schema accepts beyond its plain form. zod cannot see into a preprocessor, so JSON Schemas are made from this. */
export interface Leniency {
  form: "list" | "map" | "shorthand" | "parsed";
  /** The key that a bare value stands for. */
  key?: string;
  description?: string;
}

export const leniencies = z.registry<Leniency>();

function lenient<T extends z.ZodType>(schema: T, leniency: Leniency): T {
  leniencies.add(schema, leniency);
  return schema;
}

export const text = z.string();
export const name = z.string().trim().min(1);

/** YAML reads a key with nothing after it as "" here, which for a list or a map means that it is empty. */
const isBlank = (value: unknown): boolean => value === "" || value === null;

/** A list, of which a single item may be written bare. */
export function listOf<T extends z.ZodType>(item: T): z.ZodType<z.output<T>[]> {
  const wrap = (value: unknown): unknown => (isBlank(value) ? [] : Array.isArray(value) ? value : [value]);
  return lenient(z.preprocess(wrap, z.array(item)), { form: "list" });
}

export function mapOf<T extends z.ZodType>(value: T): z.ZodType<Record<string, z.output<T>>> {
  const fill = (map: unknown): unknown => (isBlank(map) ? {} : map);
  return lenient(z.preprocess(fill, z.record(z.string(), value)), { form: "map" });
}

/** A map with known keys, in any letter case. A bare value stands for its `shorthand` key. */
export function fields<T extends z.ZodRawShape>(shape: T, shorthand?: keyof T): z.ZodType<z.output<z.ZodObject<T>>> {
  const expand = (value: unknown): unknown => {
    if (shorthand !== undefined && (typeof value === "string" || Array.isArray(value))) return { [shorthand]: value };
    if (typeof value !== "object" || value === null || Array.isArray(value)) return isBlank(value) ? {} : value;
    const spelt = (key: string): string =>
      Object.hasOwn(shape, key)
        ? key
        : (Object.keys(shape).find((known) => sameName(known, key) && !(known in value)) ?? key);
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [spelt(key), inner]));
  };
  const leniency: Leniency = shorthand === undefined ? { form: "map" } : { form: "shorthand", key: String(shorthand) };
  return lenient(z.preprocess(expand, z.strictObject(shape)), leniency);
}

/** One of these words, in any letter case. */
export function oneOf<const T extends readonly string[]>(words: T): z.ZodType<T[number]> {
  const spelt = (value: unknown): unknown =>
    words.find((word) => typeof value === "string" && sameName(word, value)) ?? value;
  return z.preprocess(spelt, z.enum(words));
}

/** Text that `parse` understands. */
export function parsed<T>(parse: (typed: string) => T | undefined, what: string, hint: string): z.ZodType<T> {
  const schema = z.string().transform((typed, context) => {
    const value = parse(typed);
    if (value !== undefined) return value;
    context.issues.push({ code: "custom", input: typed, message: `"${typed}" is not ${what}`, params: { hint } });
    return z.NEVER;
  });
  return lenient(schema, { form: "parsed", description: `${what}: ${hint}` });
}

/** The `format` key of any file that people type. */
export const format = parsed(
  (typed) => (Number(typed) === 1 ? 1 : undefined),
  "a format that this certsheet reads",
  "it reads format 1; a later format needs a newer certsheet",
);

const SHAPES: Readonly<Record<string, string>> = {
  string: "a single value",
  array: "a list",
  object: "keys and values",
  record: "keys and values",
};

/** Checks a file against its schema, and reports every mistake at its line. */
export function conform<T>(file: YamlFile, schema: z.ZodType<T>): T {
  const { data, error } = schema.safeParse(file.data, {
    // Each schema is used a few times, which does not repay compiling it.
    jitless: true,
    reportInput: true,
    // Only here is the object's schema at hand, so its keys travel to the report in the message.
    error: (issue) =>
      issue.code === "unrecognized_keys" && issue.inst instanceof z.ZodObject
        ? Object.keys(issue.inst.shape).join(" ")
        : undefined,
  });
  if (!error) return data;
  // A key that is missing because it was misspelt is one mistake, not two.
  const misspelt = new Set(
    error.issues.flatMap((issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys.map((key) => JSON.stringify([...issue.path, closest(key, issue.message.split(" "))]))
        : [],
    ),
  );
  const mistakes = error.issues
    .filter((issue) => issue.input !== undefined || !misspelt.has(JSON.stringify(issue.path)))
    .flatMap((issue) => mistakesOf(issue, file));
  throw new MistakeError(mistakes.sort((a, b) => a.line - b.line || a.column - b.column));
}

function mistakesOf(issue: z.core.$ZodIssue, file: YamlFile): Mistake[] {
  const { path, input } = issue;
  const key = path.findLast((step) => typeof step === "string");
  const subject = key === undefined ? "the file" : `"${key}"`;
  if (issue.code === "unrecognized_keys") {
    const known = issue.message.split(" ");
    return issue.keys.map((unknown) => {
      // In { note: one, two } the comma ends the note, and "two" becomes a key with no value.
      const cutText = isBlank((input as Record<string, unknown> | undefined)?.[unknown]) && !closest(unknown, known);
      const hint = cutText
        ? 'put quotes round text that holds a comma, and a space after ":"'
        : suggestion(unknown, known);
      return file.mistake([...path, unknown], `unknown key "${unknown}"`, hint, "key");
    });
  }
  if (input === undefined) return [file.mistake(path, `${subject} is missing`, `add "${key}: ..." here`, "key")];
  switch (issue.code) {
    case "invalid_type":
      return [file.mistake(path, `${subject} has the wrong form`, `write ${SHAPES[issue.expected] ?? issue.expected}`)];
    case "invalid_value":
      return [
        file.mistake(path, `${subject} cannot be "${input}"`, suggestion(String(input), issue.values.map(String))),
      ];
    case "too_small":
      return [file.mistake(path, `${subject} is empty`, "fill it in")];
    case "custom":
      return [file.mistake(path, issue.message, issue.params?.hint)];
    default:
      return [file.mistake(path, `${subject}: ${issue.message}`)];
  }
}
