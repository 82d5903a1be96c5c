import { stat } from "node:fs/promises";
import { digestsOf, sameDigests } from "../base/digest.js";
import { UserError } from "../base/errors.js";
import { grouped } from "../base/words.js";
import type { Input } from "../capture/inputs.js";
import type { RunInput } from "../judge/result.js";

/** A file's name, whichever system wrote the path. */
export const fileNameOf = (path: string): string => path.replace(/^.*[\\/]/s, "");

/** The input is nowhere to be found, as against found and changed. */
export class MissingInput extends UserError {}

/**
 * Where a run's input is now: among the files `offered` with --input, or else where it was. It is known by its digests
 * under any name; where the run has none, by its name and size.
 */
export async function locate(input: RunInput, offered: readonly Input[]): Promise<string> {
  const { file, path, bytes, sha256, fingerprint } = input;
  const known = Boolean(sha256 || fingerprint);
  if (path === null)
    throw new UserError(`the run read ${file} from a pipe, which cannot be read again; judge a saved capture`);
  const namesakes = offered.filter((each) => fileNameOf(each.path) === fileNameOf(file));
  const renamed = known ? offered.filter(({ size }) => size === bytes) : [];
  let changed: UserError | undefined;
  for (const candidate of new Set([...[...namesakes, ...renamed].map((each) => each.path), path])) {
    const size = (await stat(candidate).catch(() => undefined))?.size;
    if (size === undefined) continue;
    const begins =
      size >= bytes && known && sameDigests(input, await digestsOf({ path: candidate, bytes }, Boolean(sha256)));
    if (size === bytes && (begins || !known)) return candidate;
    const how =
      size === bytes
        ? `its ${sha256 ? "SHA-256" : "fingerprint"} differs`
        : `it has ${grouped(size)} bytes, and the run read ${grouped(bytes)}`;
    const advice = begins
      ? `it has only grown, so copy its start with "head -c ${bytes}" and name the copy with --input`
      : "name the original with --input";
    if (candidate === path || namesakes.some((each) => each.path === candidate))
      changed ??= new UserError(`${candidate} is not the capture that was judged: ${how}; ${advice}, or judge again`);
  }
  throw changed ?? new MissingInput(`the run's input ${path} is not there; say where it is with --input`);
}
