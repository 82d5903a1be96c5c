import { existsSync } from "node:fs";
import { readFile, rm, rmdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import * as z from "zod";
import { errorCode, fileError, UserError } from "../base/errors.js";
import { writeWhole } from "../base/files.js";

/** watch.json: what `watch --resume` needs to carry on. */

const STATE = "watch.json";
const text = z.string().optional();
const texts = z.array(z.string()).optional();

const optionsSchema = z.object({
  ...{ site: text, set: texts, role: text, date: text, section: texts, only: texts, lines: text, answers: text },
  ...{ pipe: z.boolean().optional(), interface: text, filter: text, follow: texts, join: text, tap: texts },
});
const stateSchema = z.object({
  format: z.literal(1),
  checklist: z.string(),
  /** Of the watch, while it runs. */
  pid: z.number().optional(),
  /** The section that the operator marked last. */
  marked: text,
  options: optionsSchema,
});

export type WatchOptions = z.output<typeof optionsSchema>;
export type WatchState = z.output<typeof stateSchema>;

/** The options that are kept, with paths that hold from any folder. */
export function keptOptions(given: WatchOptions): WatchOptions {
  const { site, answers, follow, ...rest } = optionsSchema.parse(given);
  return {
    ...rest,
    site: site && resolve(site),
    answers: answers && resolve(answers),
    follow: follow?.map((path) => resolve(path)),
  };
}

export function hasWatch(folder: string): boolean {
  return existsSync(join(folder, STATE));
}

export async function saveState(folder: string, state: WatchState): Promise<void> {
  await writeWhole(new Map([[join(folder, STATE), `${JSON.stringify(state, null, 2)}\n`]]));
}

/** For a watch that never began: leaves the folder as it was found. */
export async function forgetWatch(folder: string): Promise<void> {
  await rm(join(folder, STATE), { force: true });
  await rmdir(folder).catch(() => {});
}

export async function loadState(folder: string): Promise<WatchState> {
  const path = join(folder, STATE);
  if (!hasWatch(folder))
    throw new UserError(`--resume: ${folder} holds no watch; name the earlier watch's folder with --out`);
  const state = await readFile(path, "utf8")
    .then((content) => stateSchema.parse(JSON.parse(content)))
    .catch((error: unknown) => {
      throw errorCode(error)
        ? fileError("read", path, error)
        : new UserError(`${path} is damaged, or from a newer certsheet`);
    });
  if (state.pid !== undefined && isRunning(state.pid))
    throw new UserError(
      `a watch is still running in ${folder}, as process ${state.pid}; if that is another program, remove "pid" from ${path}`,
    );
  return state;
}

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch {
    return false;
  }
}
