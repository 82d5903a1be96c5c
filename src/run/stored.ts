import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { z } from "zod";
import { messageOf, UserError } from "../base/errors.js";
import { readTextFile } from "../base/text-file.js";
import { isZone } from "../base/zone.js";
import { type Result, VERDICTS, worst } from "../judge/result.js";

const RESULT = "result.json";
const MOST_RESULT_BYTES = 200_000_000;

const text = z.string();
const maybe = text.nullable();
const time = z.iso.datetime();
const verdict = z.enum(VERDICTS);
const evidence = z.object({ file: text, frame: z.number().optional(), line: z.number().optional() });
const finding = z.object({ verdict, expected: text, observed: text, evidence: z.array(evidence) });
const check = finding.extend({
  id: text,
  title: text,
  others: z.array(finding).optional(),
  samples: z.array(evidence).optional(),
});
const step = z.object({
  ...{ id: text, title: text, verdict, answer: maybe, origin: maybe, time: time.nullable(), note: maybe },
  ...{ section: maybe, actionBy: maybe, description: maybe, expected: maybe, reading: maybe },
  window: z.object({ from: time, to: time.nullable() }).nullable(),
  boxes: z.array(text),
  checks: z.array(check),
});

/** What readers rely on. Keys that it does not name are kept, since a later certsheet may add them. */
const resultSchema = z.object({
  format: z.literal(1),
  certsheet: text,
  judgedAt: text,
  checklist: z.object({
    ...{ id: text, title: text, protocol: text, date: maybe, role: maybe },
    zone: text.refine(isZone, "not a time zone"),
    sections: z.array(z.object({ id: text, title: text })),
    omitted: z.array(text),
  }),
  verdict: z.enum(["pass", "fail", "incomplete"]),
  rehearsal: z.boolean(),
  totals: z.record(verdict, z.number()),
  warnings: z.array(text),
  firm: z.record(text, text),
  settings: z.array(z.object({ name: text, value: maybe, origin: text })),
  inputs: z.array(z.object({ file: text, path: maybe, bytes: z.number() })),
  skipped: z.record(text, z.number()),
  steps: z.array(step),
  tables: z.record(text, z.array(z.object({}))),
});

/** The result in a run's folder. The path of its result.json will do as well. */
export async function readResult(folder: string): Promise<Result> {
  const path = basename(folder) === RESULT ? folder : join(folder, RESULT);
  if (!existsSync(path)) {
    const lack = existsSync(folder) ? `${folder} holds no ${RESULT}` : `there is no folder ${folder}`;
    throw new UserError(`${lack}; name the folder that "certsheet run --out" wrote`);
  }
  const damaged = (cause: string): UserError => new UserError(`${path} is damaged (${cause}); judge the inputs again`);
  const json = await readTextFile(path, MOST_RESULT_BYTES);
  let data: unknown;
  try {
    data = JSON.parse(json);
  } catch (error) {
    throw damaged(messageOf(error));
  }
  const format = z.object({ format: z.number() }).safeParse(data).data?.format ?? 1;
  if (format > 1)
    throw new UserError(`${path} is in format ${format}, and this certsheet reads format 1; use a newer certsheet`);
  const issue = resultSchema.safeParse(data).error?.issues[0];
  if (issue) throw damaged(`${issue.path.join(".") || "its top"}: ${issue.message}`);
  const result = data as Result;
  // An operator may settle an undecided check, but nothing lifts a failed one.
  const lifted = result.steps.find(
    ({ verdict, checks }) => verdict === "pass" && worst(checks.map((each) => each.verdict)) === "fail",
  );
  if (lifted) throw damaged(`step ${lifted.id} passes though one of its checks failed`);
  return result;
}
