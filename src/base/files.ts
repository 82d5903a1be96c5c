import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { fileError } from "./errors.js";

/** Writes beside each file and then renames, so that none is seen half-written and a failed write replaces nothing. */
export async function writeWhole(files: ReadonlyMap<string, string | Uint8Array>): Promise<void> {
  const draftOf = (path: string): string => join(dirname(path), `.${basename(path)}.${process.pid}.part`);
  let current = "";
  try {
    for (const [path, content] of files) {
      current = path;
      await writeFile(draftOf(path), content);
    }
    for (current of files.keys()) await rename(draftOf(current), current);
  } catch (error) {
    await Promise.allSettled([...files.keys()].map((path) => rm(draftOf(path), { force: true })));
    throw fileError("write", current, error);
  }
}

export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error: unknown) => {
    throw fileError("write", path, error);
  });
}
