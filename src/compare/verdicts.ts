import { basename } from "node:path";
import { append } from "../base/lists.js";
import { describePlace, type Evidence } from "../base/place.js";
import { counted } from "../base/words.js";
import type { Step } from "../checklist/model.js";
import {
  type CheckResult,
  type Finding,
  overallVerdict,
  type Result,
  type StepResult,
  totalsOf,
  worst,
} from "../judge/result.js";
import type { Tables } from "../protocols/protocol.js";
import { Bearing } from "./bearing.js";
import { type Compared, differencesOf } from "./comparer.js";
import type { Comparison, Item } from "./model.js";
import { describeAmount, describeDifference, describeIgnored, describeUnmatched } from "./wording.js";

/** The id of each check on an export, and of the step that takes what belongs to no other. */
const HANDLER = "handler";
const MOST_FINDINGS = 20;

/** The result with the handler's exports judged too. They can fail a step, and can lift none. */
export function withHandler<R extends Omit<Result, "drafts">>(
  result: R,
  steps: readonly Step[],
  all: readonly Compared[],
): R {
  if (all.length === 0) return result;
  const bearing = new Bearing(steps, result.steps);
  const added = new Map<string, CheckResult[]>();
  const loose: CheckResult[] = [];
  const warnings: string[] = [];
  for (const [index, { comparison, items }] of all.entries()) {
    const id = index === 0 ? HANDLER : `${HANDLER}-${index + 1}`;
    const byStep = new Map<string, Item[]>();
    const stray: Item[] = [];
    for (const item of items) {
      const ids = bearing.of(item.topics);
      for (const step of ids) append(byStep, step, item);
      if (ids.size === 0 && item.mismatches.length > 0) stray.push(item);
    }
    for (const [step, own] of byStep) append(added, step, checkOf(id, comparison, own));
    if (stray.length > 0) loose.push(checkOf(id, comparison, stray));
    const { file, unmatched } = comparison;
    const observed = describeUnmatched(comparison);
    if (observed) {
      const evidence = unmatched.slice(0, 6).map(({ line }) => ({ file, line }));
      loose.push({ ...headOf(`${id}-rows`, comparison), verdict: "not-observed", observed, evidence });
    }
    const strays = stray.length > 0 ? "it differs from the wire in what no step of this run covers" : undefined;
    const unused =
      byStep.size === 0 && comparison.verdict === "pass"
        ? "it agrees with the wire, but bears on no step of this run"
        : undefined;
    for (const text of [strays, observed, unused, describeIgnored(comparison)])
      if (text) warnings.push(`${file}: ${text}`);
  }
  const judged = result.steps.map((step) => withChecks(step, added.get(step.id) ?? []));
  if (loose.length > 0) judged.push(looseStep(loose));
  return {
    ...result,
    verdict: overallVerdict(judged),
    totals: totalsOf(judged),
    warnings: [...result.warnings, ...warnings],
    steps: judged,
    tables: { ...result.tables, ...tablesOf(all) },
  };
}

function withChecks(step: StepResult, added: readonly CheckResult[]): StepResult {
  const checks = [...step.checks, ...added];
  const failed = added.find(({ verdict }) => verdict === "fail");
  if (!failed || step.verdict === "fail") return { ...step, checks };
  // The answer went with the earlier verdict, and a ticked "Success" would say that the step passed.
  return { ...step, checks, verdict: "fail", origin: "handler", answer: null, time: failed.evidence[0]?.time ?? null };
}

function headOf(id: string, { file, kind }: Comparison): Pick<CheckResult, "id" | "title" | "origin" | "expected"> {
  return {
    id,
    title: `handler's ${kind}`,
    origin: "handler",
    expected: `the ${kind} in ${basename(file)} are as on the wire`,
  };
}

function checkOf(id: string, comparison: Comparison, items: readonly Item[]): CheckResult {
  const { file, kind } = comparison;
  const head = headOf(id, comparison);
  const differing = items.filter(({ mismatches }) => mismatches.length > 0);
  const [first, ...others] = differing
    .slice(0, MOST_FINDINGS)
    .flatMap(differencesOf)
    .slice(0, MOST_FINDINGS)
    .map((difference): Finding => {
      const { evidence: place, line } = difference;
      const evidence: Evidence[] = [...(place ? [{ ...place }] : []), ...(line === null ? [] : [{ file, line }])];
      return { verdict: "fail", expected: head.expected, observed: describeDifference(difference), evidence };
    });
  if (!first) {
    const amount = describeAmount(
      kind,
      items.length,
      items.reduce((sum, { values }) => sum + values, 0),
    );
    const observed = [`no difference in ${amount}`, describeIgnored(comparison)].filter(Boolean).join("; ");
    return { ...head, verdict: "pass", observed, evidence: [{ file, line: items[0]?.line ?? 1 }] };
  }
  const count = differing.reduce((sum, { mismatches }) => sum + mismatches.length, 0);
  if (count === 1) return { ...head, ...first };
  return { ...head, ...first, observed: `${counted(count, "difference")}, the first at ${first.observed}`, others };
}

function looseStep(checks: CheckResult[]): StepResult {
  const verdict = worst(checks.map((check) => check.verdict)) ?? "not-observed";
  return {
    ...{ id: HANDLER, title: "The handler's exports, beyond the steps above", verdict, answer: null },
    ...{ origin: verdict === "fail" ? "handler" : null, time: null, note: null, section: null, window: null },
    ...{ actionBy: null, description: null, reading: null, boxes: [], checks },
    expected: "Every row of the handler's exports is found on the wire, and agrees with it.",
  };
}

function tablesOf(all: readonly Compared[]): Tables {
  return {
    handlerExports: all.map(({ source: { bytes, sha256 }, comparison }) => {
      const { file, kind, verdict, rows, compared, values, differenceCount, unmatchedCount, columns, notes } =
        comparison;
      return {
        ...{ file, bytes, sha256, kind, verdict, rows, compared, values },
        differences: differenceCount,
        unmatched: unmatchedCount,
        columnsCompared: columns.compared.join(", "),
        columnsIgnored: columns.ignored.join(", "),
        notes: notes.join("; "),
      };
    }),
    handlerDifferences: all.flatMap(({ comparison: { file, differences } }) =>
      differences.map(({ where, field, ours, theirs, cause, line, evidence }) => ({
        ...{ file, line, where, field, ours, theirs, cause: cause?.text ?? null },
        evidence: evidence && describePlace(evidence),
      })),
    ),
  };
}
