import * as z from "zod";
import { sha256 } from "../base/digest.js";
import type { Result } from "../judge/result.js";

/**
 * The as-used folder of a run: the files that it was judged by, and index.json. This is a stored format. Keys may be
 * added and none is ever renamed or removed, and nothing in it needs the checklist language to be read.
 */

export const AS_USED = "as-used";
export const INDEX = `${AS_USED}/index.json`;
export const RESULT = "result.json";
/** A share's events. */
export const JOURNAL_FILE = "events.jsonl";
export const [CHECKLIST_FILE, LAYOUT_FILE, ANSWERS_FILE] = ["checklist.yaml", "layout.yaml", "answers.yaml"];

const text = z.string();
const maybe = text.nullable();
/** One part of a path, which cannot lead out of its folder. */
const plainName = text.regex(/^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u, "not a plain file name");

const outline = z.object({
  ...{ id: text, title: text, section: maybe, actionBy: maybe, description: maybe, expected: maybe, reading: maybe },
  window: z.object({ from: z.iso.datetime(), to: z.iso.datetime().nullable() }).nullable(),
  boxes: z.array(text).readonly(),
  applies: z.boolean(),
  instead: maybe,
  /** Their ids. */
  checks: z.array(text),
});

export const indexSchema = z.object({
  format: z.literal(1),
  /** SHA-256 of result.json, of each text in as-used, and of each report in the run's folder. */
  result: text,
  files: z.record(plainName, text),
  reports: z.record(plainName, text),
  /** Every step, also those that the run left out. */
  steps: z.array(outline).min(1),
  drafts: z.record(plainName, text),
  /** The runs that were merged. Each has a folder in as-used/runs, with its result.json and its own as-used. */
  runs: z.array(plainName),
});

export type Index = z.output<typeof indexSchema>;
export type StepOutline = z.output<typeof outline>;

export interface AsUsed extends Pick<Index, "steps" | "drafts"> {
  /** The checklist, its includes, its layout and the operator's answers, by their names in the folder. */
  texts: ReadonlyMap<string, string>;
  runs: readonly NamedRun[];
}

export interface StoredRun {
  result: Result;
  used: AsUsed;
}

export interface NamedRun extends StoredRun {
  name: string;
}

export function renderJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export const folderOfRun = (name: string): string => `${AS_USED}/runs/${name}`;

/** The record of a run, by path from its folder, with result.json last. `reports` are the files written beside it. */
export function recordOf({ result, used }: StoredRun, reports: Index["reports"] = {}): Map<string, string> {
  const json = renderJson(result);
  const index: Index = {
    format: 1,
    result: sha256(json),
    files: Object.fromEntries([...used.texts].map(([name, content]) => [name, sha256(content)])),
    reports,
    runs: used.runs.map(({ name }) => name),
    drafts: used.drafts,
    steps: used.steps,
  };
  const under = (folder: string, files: ReadonlyMap<string, string>): [string, string][] =>
    [...files].map(([name, content]) => [`${folder}/${name}`, content]);
  return new Map([
    ...under(AS_USED, used.texts),
    ...used.runs.flatMap((run) => under(folderOfRun(run.name), recordOf(run))),
    [INDEX, renderJson(index)],
    [RESULT, json],
  ]);
}
