import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { fileError, UserError } from "../base/errors.js";
import { lockOf } from "../base/files.js";

/** Refuses a file that must not be written, and says whether one is there to be replaced. */
export async function checkDestination(to: string, template: string, replace: boolean): Promise<boolean> {
  const original = await stat(template, { bigint: true }).catch((error: unknown) => {
    throw fileError("read", template, error);
  });
  const existing = await stat(to, { bigint: true }).catch(() => undefined);
  if (existing?.ino === original.ino && existing.dev === original.dev)
    throw new UserError(`${to} is the template itself, which is never changed; give --to another name`);
  if (existing?.isDirectory()) throw new UserError(`${to} is a folder; give --to a file's name`);
  const ending = extname(template).toLowerCase();
  if (/^\.xl[st][xm]$/.test(ending) && extname(to).toLowerCase() !== ending)
    throw new UserError(`${to} must end in ${ending} as the template does, or Excel will not open it`);
  if (!existsSync(dirname(to))) throw new UserError(`cannot write ${to}: there is no folder ${dirname(to)}`);
  if (!existing) return false;
  const lock = lockOf(to);
  if (lock) {
    throw new UserError(
      `${to} is open in Excel or LibreOffice; close it, or give --to another name. If it is not open, delete ${lock}`,
    );
  }
  if (!replace) throw new UserError(`${to} exists already; give --to another name, or add --replace`);
  return true;
}
