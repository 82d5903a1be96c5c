import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as z from "zod";
import { sha256 } from "../base/digest.js";
import { messageOf, UserError } from "../base/errors.js";
import { readWhole } from "../base/files.js";
import { encodingOf } from "../base/text-file.js";
import { overallVerdict, type Result, worst } from "../judge/result.js";
import { resultSchema } from "../judge/result-schema.js";
import {
  AS_USED,
  folderOfRun,
  INDEX,
  type Index,
  indexSchema,
  type NamedRun,
  RESULT,
  renderJson,
  type StoredRun,
} from "../report/as-used.js";

const MOST_RESULT_BYTES = 200_000_000;

/** A run's folder, for which the path of its result.json will do as well. */
export function runFolder(path: string): string {
  return basename(path) === RESULT ? dirname(path) : path;
}

const damaged = (path: string, cause: string): UserError =>
  new UserError(`${path} is damaged (${cause}); judge the inputs again`);

/** Unlike a typed file, it may hold U+FFFD, which stands for wire text that could not be decoded. */
async function readStored(path: string): Promise<string> {
  const bytes = await readWhole(path, MOST_RESULT_BYTES);
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n/g, "\n");
}

/** Holds a stored file against its schema, and returns it as it is. */
function parseStored(json: string, path: string, schema: z.ZodType): unknown {
  let data: unknown;
  try {
    data = JSON.parse(json);
  } catch (error) {
    throw damaged(path, messageOf(error));
  }
  const format = z.object({ format: z.number() }).safeParse(data).data?.format ?? 1;
  if (format > 1)
    throw new UserError(`${path} is in format ${format}, and this certsheet reads format 1; use a newer certsheet`);
  const issue = schema.safeParse(data).error?.issues[0];
  if (issue) throw damaged(path, `${issue.path.join(".") || "its top"}: ${issue.message}`);
  return data;
}

export function parseResult(json: string, path: string): Result {
  const result = parseStored(json, path, resultSchema) as Result;
  // An operator may settle an undecided check, but nothing lifts a failed one.
  const lifted = result.steps.find(
    ({ verdict, checks }) => verdict === "pass" && worst(checks.map((each) => each.verdict)) === "fail",
  );
  if (lifted) throw damaged(path, `step ${lifted.id} passes though one of its checks failed`);
  if (result.verdict === "pass" && overallVerdict(result.steps) !== "pass")
    throw damaged(path, "the run passes though one of its steps does not");
  return result;
}

export function parseIndex(json: string, path: string): Index {
  return parseStored(json, path, indexSchema) as Index;
}

export async function readResult(given: string): Promise<Result> {
  const folder = runFolder(given);
  const path = join(folder, RESULT);
  if (!existsSync(path)) {
    const lack = existsSync(folder) ? `${folder} holds no ${RESULT}` : `there is no folder ${folder}`;
    throw new UserError(`${lack}; name the folder that "certsheet run --out" wrote`);
  }
  return parseResult(await readStored(path), path);
}

/** The result with what it was judged by, each held against the SHA-256 that the run recorded. */
export async function readRun(given: string): Promise<StoredRun & Pick<Index, "reports">> {
  const folder = runFolder(given);
  const result = await readResult(folder);
  const path = join(folder, INDEX);
  if (!existsSync(path))
    throw new UserError(`${folder} lacks ${INDEX}; copy the run's whole folder, or judge the inputs again`);
  const index = parseIndex(await readStored(path), path);
  const check = (name: string, content: string, digest: string): void => {
    if (sha256(content) === digest) return;
    throw new UserError(`${join(folder, name)} is not as the run wrote it; put it back, or judge the inputs again`);
  };
  check(RESULT, renderJson(result), index.result);
  const texts = new Map<string, string>();
  for (const [name, digest] of Object.entries(index.files)) {
    const content = await readStored(join(folder, AS_USED, name));
    check(join(AS_USED, name), content, digest);
    texts.set(name, content);
  }
  const runs: NamedRun[] = [];
  for (const name of index.runs) runs.push({ name, ...(await readRun(join(folder, folderOfRun(name)))) });
  return { result, used: { texts, steps: index.steps, drafts: index.drafts, runs }, reports: index.reports };
}
