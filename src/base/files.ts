import { createReadStream, existsSync } from "node:fs";
import { copyFile, link, mkdir, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { fileError, UserError } from "./errors.js";
import { byteSize } from "./words.js";

/**
 * Writes beside each file and then renames, so that none is seen half-written. If one cannot be put in place, those
 * before it are put back as they were.
 */
export async function writeWhole(files: ReadonlyMap<string, string | Uint8Array>): Promise<void> {
  const beside = (path: string, ending: "part" | "old"): string =>
    join(dirname(path), `.${basename(path)}.${process.pid}.${ending}`);
  const paths = [...files.keys()];
  const placed: string[] = [];
  let current = "";
  try {
    for (const [path, content] of files) {
      current = path;
      await writeFile(beside(path, "part"), content);
    }
    for (current of paths) {
      const old = beside(current, "old");
      // Some file systems have no hard links.
      if (current !== paths.at(-1) && existsSync(current)) await link(current, old).catch(() => copyFile(current, old));
      await rename(beside(current, "part"), current);
      placed.push(current);
    }
  } catch (error) {
    const undo = (path: string): Promise<void> =>
      existsSync(beside(path, "old")) ? rename(beside(path, "old"), path) : rm(path);
    await Promise.allSettled(placed.splice(0).map(undo));
    await Promise.allSettled(
      [...paths.map((path) => beside(path, "part")), beside(current, "old")].map((at) => rm(at)),
    );
    throw fileError("write", current, error);
  }
  await Promise.allSettled(placed.map((path) => rm(beside(path, "old"))));
}

export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error: unknown) => {
    throw fileError("write", path, error);
  });
}

/**
 * The file by which Excel or LibreOffice marks a workbook as open, if there is one. Outside Windows nothing stops a
 * write to such a workbook, and the program would save over it later.
 */
export function lockOf(workbook: string): string | undefined {
  const name = basename(workbook);
  return [`~$${name}`, `.~lock.${name}#`].map((each) => join(dirname(workbook), each)).find((path) => existsSync(path));
}

/** The first of `stem`, `stem-2`, `stem-3` that is not taken. */
export function freeName(stem: string, taken: (name: string) => boolean = existsSync): string {
  let name = stem;
  for (let copy = 2; taken(name); copy++) name = `${stem}-${copy}`;
  return name;
}

/** A whole file, which is refused if it has more than `mostBytes`. */
export async function readWhole(path: string, mostBytes: number): Promise<Buffer> {
  try {
    const bytes = Buffer.concat(await createReadStream(path, { end: mostBytes }).toArray());
    if (bytes.length <= mostBytes) return bytes;
    throw new UserError(`${path} is larger than the limit of ${byteSize(mostBytes)}`);
  } catch (error) {
    throw fileError("read", path, error);
  }
}
