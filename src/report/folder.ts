import { constants, existsSync } from "node:fs";
import { access, readFile, rm, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { sha256 } from "../base/digest.js";
import { fileError, UserError } from "../base/errors.js";
import { freeName, lockOf, makeFolder, writeWhole } from "../base/files.js";
import type { Result } from "../judge/result.js";
import { AS_USED, type AsUsed, folderOfRun, INDEX, type Index, indexSchema, RESULT, recordOf } from "./as-used.js";
import { renderHtml } from "./html/index.js";
import { renderJunit } from "./junit.js";
import { renderWorkbook } from "./workbook/index.js";
import type { Layout } from "./workbook/layout.js";

export const SHEET = "answer-sheet.xlsx";
export const REPORT = "report.html";
export const JUNIT = "junit.xml";
const FILES = [SHEET, REPORT, JUNIT, RESULT, INDEX];

/** A new folder's path under certsheet-runs, named for the checklist and the local time. */
export function defaultFolder(name: string, now = new Date()): string {
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  return freeName(join("certsheet-runs", `${name}-${local.slice(0, 19).replace("T", "-").replaceAll(":", "")}`));
}

/** Refuses, before any input is read, a folder that could not take the run. It creates nothing. */
export async function checkFolder(folder: string, overwrite: boolean): Promise<void> {
  const earlier = FILES.find((name) => existsSync(join(folder, name)));
  if (earlier && !overwrite) {
    throw new UserError(
      `${folder} already holds a run (${earlier}); choose another --out, or add --overwrite to replace it`,
    );
  }
  const sheet = join(folder, SHEET);
  const lock = existsSync(sheet) && lockOf(sheet);
  if (lock) {
    throw new UserError(
      `${sheet} is open in Excel or LibreOffice; close it, or choose another --out. If it is not open, delete ${lock}`,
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

/** All of the run is written, or an earlier one stays as it was. The workbook goes first, as the likeliest to be locked. */
export async function writeFolder(folder: string, result: Result, layout: Layout, used: AsUsed): Promise<void> {
  const reports = new Map<string, string | Uint8Array>([
    [SHEET, await renderWorkbook(result, layout)],
    [REPORT, renderHtml(result)],
    [JUNIT, renderJunit(result)],
    ...Object.entries(result.drafts),
  ]);
  const digests = Object.fromEntries([...reports].map(([name, content]) => [name, sha256(content)]));
  const files = new Map([...reports, ...recordOf({ result, used }, digests)]);
  const earlier = await readFile(join(folder, INDEX), "utf8")
    .then((json) => indexSchema.parse(JSON.parse(json)))
    .catch(() => undefined);
  for (const inner of new Set([...files.keys()].map((name) => dirname(name)))) await makeFolder(join(folder, inner));
  await writeWhole(new Map([...files].map(([name, content]) => [join(folder, name), content])));
  if (earlier) await removeLeftovers(folder, earlier, [...files.keys()]);
}

/** Removes what the replaced run had and this one has not, unless somebody has changed it since. */
async function removeLeftovers(folder: string, earlier: Index, written: readonly string[]): Promise<void> {
  // Some file systems ignore letter case.
  const isLeft = (name: string): boolean =>
    !written.some((each) => `${each}/`.toLowerCase().startsWith(`${name}/`.toLowerCase()));
  const texts = Object.entries(earlier.files).map(([name, digest]) => [`${AS_USED}/${name}`, digest] as const);
  await Promise.allSettled([
    ...[...Object.entries(earlier.reports), ...texts].map(async ([name, digest]) => {
      if (isLeft(name) && sha256(await readFile(join(folder, name))) === digest) await rm(join(folder, name));
    }),
    ...earlier.runs
      .map(folderOfRun)
      .filter(isLeft)
      .map((name) => rm(join(folder, name), { recursive: true })),
  ]);
}
