import * as z from "zod";
import type { HandlerOptions } from "../compare/exports.js";
import type { Result } from "../judge/result.js";
import { renderJson } from "../report/as-used.js";
import { checkFolder, writeFolder } from "../report/folder.js";
import { layoutFrom } from "../report/workbook/layout.js";
import { judgeInputs } from "../run/judge-inputs.js";
import { type RunOptions as PrepareOptions, prepare } from "../run/prepare.js";
import { Session } from "../run/session.js";
import { type Inputs, pathsOf } from "./inputs.js";
import { checkOptions, word, words } from "./options.js";

/** The flags of `certsheet run`. */
export interface RunOptions extends Omit<PrepareOptions, "checklist" | "set">, HandlerOptions {
  /** Settings by name, as they would be typed: `{ tolerance: "1m" }`. */
  set?: Readonly<Record<string, string | number | boolean>>;
  /** The folder to write. Without it, nothing is written. */
  out?: string;
  overwrite?: boolean;
  /** Stops the reading, and rejects with the signal's reason. */
  signal?: AbortSignal;
}

const OPTIONS = {
  ...{ site: word, answers: word, role: word, date: word, lines: word, out: word },
  ...{ section: words, only: words, handler: words, column: words },
  set: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()], "a string"), "an object of settings by name")
    .optional(),
  depth: z.int("a whole number").min(1, "a number from 1").optional(),
  overwrite: z.boolean("true or false").optional(),
  signal: z.instanceof(AbortSignal, { error: "an AbortSignal" }).optional(),
} satisfies Record<keyof RunOptions, z.ZodType>;

/** Judges the inputs against a built-in checklist or a YAML file. A failed step is a result; only bad input rejects. */
export async function run(checklist: string, inputs: Inputs, options: RunOptions = {}): Promise<Result> {
  const { set = {}, out, overwrite = false, signal, ...flags } = checkOptions(OPTIONS, options);
  const paths = pathsOf(inputs);
  const typed = Object.entries(set).map(([name, value]) => `${name}=${value}`);
  const prepared = await prepare({ ...flags, checklist, set: typed });
  const { protocol } = prepared.checklist;
  const layout = layoutFrom(prepared.layoutFile, protocol.tables);
  if (out !== undefined) await checkFolder(out, overwrite);
  const { result, used } = await judgeInputs(new Session(prepared), paths, () => {
    signal?.throwIfAborted();
    return true;
  });
  if (out !== undefined) {
    await checkFolder(out, overwrite);
    await writeFolder(out, result, layout, used);
  }
  // Plain data that shares nothing with the judge, exactly as result.json has it.
  return JSON.parse(renderJson(result)) as Result;
}
