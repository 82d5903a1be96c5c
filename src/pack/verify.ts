import { statSync } from "node:fs";
import { sha256, sha256OfFile } from "../base/digest.js";
import { UserError } from "../base/errors.js";
import { Warnings } from "../base/warnings.js";
import { readPacked, unzip } from "../base/zip.js";
import { findInputs } from "../capture/inputs.js";
import type { Result } from "../judge/result.js";
import { AS_USED, CHECKLIST_FILE, INDEX, RESULT } from "../report/as-used.js";
import { SHEET } from "../report/folder.js";
import { fileNameOf } from "../run/locate.js";
import { parseIndex, parseResult } from "../run/stored.js";
import { namedInputs } from "./inputs.js";
import { objectionTo } from "./pack.js";
import { INPUT_SUMS_FILE, parseSums, SUMS_FILE } from "./sums.js";

/** What `pack --verify --json` prints. */
export interface Verification {
  pack: string;
  sha256: string;
  /** Nothing was changed, added or taken out. It says nothing of the verdict. */
  intact: boolean;
  problems: string[];
  files: number;
  /** Null if the result cannot be read. */
  verdict: Result["verdict"] | null;
  rehearsal: boolean | null;
  /** `path` is the file from --input that has this SHA-256. */
  inputs: { file: string; sha256: string; path: string | null }[];
  warnings: string[];
}

/** Holds a pack against its own sums, and against any inputs given. It unpacks nothing to the disk. */
export async function verify(path: string, inputPaths: readonly string[] = []): Promise<Verification> {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new UserError(`${path} is a folder; --verify takes the zip that "certsheet pack" wrote`);
  const bytes = await readPacked(path);
  const notAPack = (why: string): UserError => new UserError(`${path} is not a pack from certsheet: ${why}`);
  if (bytes.toString("latin1", 0, 2) !== "PK") throw notAPack("it is no zip");
  const files = new Map([...unzip(bytes, path)].filter(([name]) => !name.endsWith("/")));
  if (!files.has(SUMS_FILE) && !files.has(INDEX)) throw notAPack(`it has no ${SUMS_FILE}`);
  const textOf = (name: string): string => new TextDecoder().decode(files.get(name));

  const problems = new Warnings();
  const warnings = new Warnings();
  const hold = (name: string, digest?: string): void => {
    const content = files.get(name);
    if (!content) problems.add(`${name} is missing`);
    else if (digest && sha256(content) !== digest) problems.add(`${name} has changed`);
  };
  const sumsIn = (name: string): Map<string, string> => {
    const parsed = parseSums(textOf(name));
    if (!parsed) problems.add(`${name} is unreadable`);
    return parsed ?? new Map();
  };
  const read = <T>(name: string, parse: (json: string, name: string) => T): T | undefined => {
    try {
      return files.has(name) ? parse(textOf(name), name) : undefined;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      problems.add(error.message);
      return undefined;
    }
  };

  for (const name of [SUMS_FILE, SHEET, RESULT, INDEX, `${AS_USED}/${CHECKLIST_FILE}`]) hold(name);
  const sums = sumsIn(SUMS_FILE);
  for (const [name, digest] of sums) hold(name, digest);
  for (const name of files.keys())
    if (sums.size > 0 && name !== SUMS_FILE && !sums.has(name)) problems.add(`${name} was added`);
  if (files.has(SUMS_FILE) && sums.size === 0) problems.add(`${SUMS_FILE} is unreadable`);
  const index = read(INDEX, parseIndex);
  if (index) hold(RESULT, index.result);
  for (const [name, digest] of Object.entries(index?.files ?? {})) hold(`${AS_USED}/${name}`, digest);
  for (const [name, digest] of Object.entries(index?.reports ?? {})) {
    hold(name);
    const own = sums.get(name);
    if (own && own !== digest) warnings.add(`${name} was edited after the run`);
  }

  const inputSums = sumsIn(INPUT_SUMS_FILE);
  const result = read(RESULT, parseResult);
  if (result) {
    const objection = objectionTo(result);
    if (objection) warnings.add(objection);
    if (result.checklist.omitted.length > 0) warnings.add("the run covers only part of the script");
    for (const { name, sha256: recorded } of namedInputs(result)) {
      if (recorded && inputSums.get(name) !== recorded)
        problems.add(`${INPUT_SUMS_FILE} and ${RESULT} disagree about ${name}`);
      else if (!inputSums.has(name)) warnings.add(`the pack has no SHA-256 for ${name}`);
    }
  }
  const inputs = await matchInputs(inputSums, inputPaths, problems, warnings);
  return {
    ...{ pack: path, sha256: sha256(bytes), intact: problems.list().length === 0, problems: problems.list() },
    ...{ files: files.size, verdict: result?.verdict ?? null, rehearsal: result?.rehearsal ?? null },
    ...{ inputs, warnings: warnings.list() },
  };
}

/** A file that was named must be an input. In a folder, only one that bears an input's name must. */
async function matchInputs(
  sums: ReadonlyMap<string, string>,
  paths: readonly string[],
  problems: Warnings,
  warnings: Warnings,
): Promise<Verification["inputs"]> {
  const inputs: Verification["inputs"] = [...sums].map(([file, digest]) => ({ file, sha256: digest, path: null }));
  for (const { path, name, size, folder } of await findInputs(paths, warnings)) {
    if (size === undefined) throw new UserError(`--input takes files and folders, and ${name} is a pipe`);
    const digest = await sha256OfFile(path, size);
    const same = inputs.filter((input) => input.sha256 === digest);
    for (const input of same) input.path = path;
    if (same.length === 0 && (!folder || inputs.some(({ file }) => fileNameOf(file) === fileNameOf(path))))
      problems.add(`${path} is not an input that was judged: its SHA-256 differs`);
  }
  for (const { file, path } of inputs)
    if (paths.length > 0 && !path) warnings.add(`${file} was not among the files given, and was not checked`);
  return inputs;
}
