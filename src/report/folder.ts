import { constants, existsSync } from "node:fs";
import { access, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { fileError, UserError } from "../base/errors.js";
import { makeFolder, writeWhole } from "../base/files.js";
import type { Result } from "../judge/result.js";
import { renderJunit } from "./junit.js";
import { renderWorkbook } from "./workbook/index.js";
import type { Layout } from "./workbook/layout.js";

export const SHEET = "answer-sheet.xlsx";
const JUNIT = "junit.xml";
const RESULT = "result.json";
const FILES = [SHEET, JUNIT, RESULT];

/** A new folder's path under certsheet-runs, named for the checklist and the local time. */
export function defaultFolder(name: string, now = new Date()): string {
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  const stem = join("certsheet-runs", `${name}-${local.slice(0, 19).replace("T", "-").replaceAll(":", "")}`);
  let folder = stem;
  for (let copy = 2; existsSync(folder); copy++) folder = `${stem}-${copy}`;
  return folder;
}

/** Refuses, before any input is read, a folder that could not take the run. It creates nothing. */
export async function checkFolder(folder: string, overwrite: boolean): Promise<void> {
  const earlier = FILES.find((name) => existsSync(join(folder, name)));
  if (earlier && !overwrite) {
    throw new UserError(
      `${folder} already holds a run (${earlier}); choose another --out, or add --overwrite to replace it`,
    );
  }
  let existing = resolve(folder);
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  try {
    if (!(await stat(existing)).isDirectory())
      throw new UserError(`cannot write to ${folder}: ${existing} is not a folder`);
    await access(existing, constants.W_OK);
  } catch (error) {
    throw fileError("write", folder, error);
  }
}

export function renderJson(result: Result): string {
  return `${JSON.stringify(result, null, 2)}\n`;
}

/** The workbook is put in place first: if Excel has it locked, the earlier run stays whole. */
export async function writeFolder(folder: string, result: Result, layout: Layout): Promise<void> {
  const files = new Map<string, string | Uint8Array>([
    [join(folder, SHEET), await renderWorkbook(result, layout)],
    [join(folder, JUNIT), renderJunit(result)],
    ...Object.entries(result.drafts).map(([name, text]): [string, string] => [join(folder, name), text]),
    [join(folder, RESULT), renderJson(result)],
  ]);
  await makeFolder(folder);
  await writeWhole(files);
}
