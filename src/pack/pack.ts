import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { sha256 } from "../base/digest.js";
import { UserError } from "../base/errors.js";
import { lockOf, writeWhole } from "../base/files.js";
import { Warnings } from "../base/warnings.js";
import { byteSize, listed } from "../base/words.js";
import { readPacked, ZIP_LIMITS, zip } from "../base/zip.js";
import type { Result } from "../judge/result.js";
import { AS_USED, recordOf } from "../report/as-used.js";
import { SHEET } from "../report/folder.js";
import { describeTotals } from "../report/wording.js";
import { fileNameOf } from "../run/locate.js";
import { readRun, runFolder } from "../run/stored.js";
import { FRAMES_FILE, gatherEvidence, LINES_FILE } from "./evidence.js";
import { findPackedInputs } from "./inputs.js";
import { README, REPORT, renderReadme } from "./readme.js";
import { INPUT_SUMS_FILE, renderSums, SUMS_FILE } from "./sums.js";

export interface PackOptions {
  to?: string;
  /** Inputs that have moved, or folders of them. */
  input?: readonly string[];
  /** Further files, such as the exchange's own workbook. */
  add?: readonly string[];
  /** Pack a rehearsal, or a run that has not passed. */
  force?: boolean;
  allowMissing?: boolean;
  overwrite?: boolean;
}

/** What `pack --json` prints. */
export interface Packing {
  pack: string;
  bytes: number;
  sha256: string;
  verdict: Result["verdict"];
  rehearsal: boolean;
  files: string[];
  inputs: { file: string; bytes: number; sha256: string | null }[];
  evidence: { frames: number; blanked: number; lines: number };
  warnings: string[];
}

/** Why the run is no submission, if it is none. */
export function objectionTo({ rehearsal, share, verdict, totals }: Result): string | undefined {
  if (rehearsal) return "the run is a rehearsal, judged on simulated traffic";
  if (share) return "the run is a share of the lines, to be merged with the others first";
  return verdict === "pass" ? undefined : `the run has not passed: ${describeTotals(totals)}`;
}

/** Writes a run's submission as one zip. */
export async function pack(given: string, options: PackOptions = {}): Promise<Packing> {
  const folder = runFolder(given);
  const run = await readRun(folder);
  const { result } = run;
  const to =
    options.to ??
    `${/^\.{0,2}$/.test(basename(folder)) ? resolve(folder) : join(dirname(folder), basename(folder))}.zip`;
  const objection = objectionTo(result);
  if (objection && !options.force) throw new UserError(`${objection}; add --force to pack it all the same`);
  checkDestination(to, options.overwrite ?? false);

  const notes = new Warnings();
  if (objection) notes.add(objection);
  const { omitted } = result.checklist;
  if (omitted.length > 0) notes.add(`the run covers part of the script, and leaves out ${listed(omitted, "and", 12)}`);
  const files = new Map<string, Uint8Array | string>();
  for (const name of new Set([
    SHEET,
    ...(existsSync(join(folder, REPORT)) ? [REPORT] : []),
    ...Object.keys(run.reports),
  ])) {
    const content = await readPacked(join(folder, name));
    if (name in run.reports && sha256(content) !== run.reports[name]) notes.add(`${name} was edited after the run`);
    files.set(name, content);
  }
  for (const [name, content] of recordOf(run, run.reports)) files.set(name, content);
  for (const path of options.add ?? []) {
    const name = basename(path);
    const taken = [...files.keys(), README, SUMS_FILE, INPUT_SUMS_FILE, FRAMES_FILE, LINES_FILE, AS_USED];
    if (taken.some((each) => each.toLowerCase() === name.toLowerCase()))
      throw new UserError(`--add: the pack has a ${name} already; rename ${path}`);
    files.set(name, await readPacked(path));
  }

  const inputs = await findPackedInputs(result, options, notes);
  for (const name of (options.add ?? []).map((path) => basename(path))) {
    const judged = inputs.filter(({ input, sha256: digest }) => digest && fileNameOf(input.file) === name);
    if (judged.length > 0 && !judged.some((each) => each.sha256 === sha256(files.get(name) ?? "")))
      throw new UserError(`--add: ${name} is not the ${name} that was judged: its SHA-256 differs`);
  }
  const { files: exhibits, ...evidence } = await gatherEvidence(result, inputs, notes);
  for (const [name, content] of exhibits) files.set(name, content);
  const digests = new Map(inputs.flatMap(({ name, sha256: digest }) => (digest ? [[name, digest] as const] : [])));
  if (digests.size > 0) files.set(INPUT_SUMS_FILE, renderSums(digests));
  const all = new Map([[README, renderReadme(result, inputs, [...files.keys()], notes.list())], ...files]);
  all.set(SUMS_FILE, renderSums(new Map([...all].map(([name, content]) => [name, sha256(content)]))));

  const contents = new Map([...all].map(([name, content]) => [name, Buffer.from(content)]));
  if ([...contents.values()].reduce((sum, { length }) => sum + length, 0) > ZIP_LIMITS.bytes * 0.99)
    throw new UserError(`the pack would pass the limit of ${byteSize(ZIP_LIMITS.bytes)}; add fewer files`);
  const bytes = zip(contents);
  // Reading the captures may have taken long.
  checkDestination(to, options.overwrite ?? false);
  await writeWhole(new Map([[to, bytes]]));
  const open = [join(folder, SHEET), ...(options.add ?? [])].filter(lockOf);
  return {
    ...{ pack: to, bytes: bytes.length, sha256: sha256(bytes), verdict: result.verdict, rehearsal: result.rehearsal },
    files: [...all.keys()],
    inputs: inputs.map(({ name, input, sha256: digest }) => ({ file: name, bytes: input.bytes, sha256: digest })),
    evidence,
    warnings: [
      ...notes.list(),
      ...open.map((path) => `${path} is open in Excel or LibreOffice, and was packed as it was last saved`),
    ],
  };
}

function checkDestination(to: string, overwrite: boolean): void {
  if (!/\.zip$/i.test(to)) throw new UserError(`${to} must end in .zip`);
  if (!existsSync(dirname(to))) throw new UserError(`cannot write ${to}: there is no folder ${dirname(to)}`);
  if (existsSync(to) && !overwrite)
    throw new UserError(`${to} exists already; give --to another name, or add --overwrite`);
}
