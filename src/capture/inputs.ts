import type { Stats } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { isatty } from "node:tty";
import { fileError, UserError } from "../base/errors.js";
import type { Warnings } from "../base/warnings.js";
import { STANDARD_INPUT } from "./open-bytes.js";

export interface Input {
  path: string;
  /** What evidence and messages call it. */
  name: string;
  /** Undefined for a pipe, which can be read only once. */
  size: number | undefined;
  /** The folder that the user named, if this was found in one. */
  folder?: string;
}

/** The files that the command line's inputs stand for: each once, in an order that does not depend on theirs. */
export async function findInputs(paths: readonly string[], warnings: Warnings): Promise<Input[]> {
  const found = new Map<string, Input>();
  for (const path of paths) {
    for (const input of await expand(path, warnings)) {
      const identity = input.size === undefined ? input.path : await realpath(input.path);
      if (found.has(identity)) warnings.add(`${input.name} was given twice and was read once`);
      else found.set(identity, input);
    }
  }
  return [...found.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

async function expand(path: string, warnings: Warnings): Promise<Input[]> {
  if (path === STANDARD_INPUT) {
    if (isatty(0)) throw new UserError('"-" reads standard input, but nothing is piped to it');
    return [{ path, name: "standard input", size: undefined }];
  }
  const status = await statusOf(path);
  if (!status.isDirectory()) return [{ path, name: path, size: status.isFile() ? status.size : undefined }];
  const names = await readdir(path).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  const inputs: Input[] = [];
  for (const name of names.filter((each) => !each.startsWith("."))) {
    const inner = join(path, name);
    const innerStatus = await statusOf(inner);
    if (innerStatus.isFile()) inputs.push({ path: inner, name: inner, size: innerStatus.size, folder: path });
    else warnings.add(`${inner} was skipped: only the files directly in a folder are read`);
  }
  if (inputs.length === 0) throw new UserError(`the folder ${path} holds no files`);
  return inputs;
}

function statusOf(path: string): Promise<Stats> {
  return stat(path).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
}
