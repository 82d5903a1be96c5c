import type { Warnings } from "../base/warnings.js";
import { type OtherAttempt, type StepResult, worst } from "../judge/result.js";
import type { NamedRun, StepOutline } from "../report/as-used.js";
import { reasonOf } from "../report/wording.js";
import { Attempt } from "./attempt.js";

/** Each step of the checklist, from the run that has the last word on it. */
export function mergeSteps(
  outlines: readonly StepOutline[],
  runs: readonly NamedRun[],
  warnings: Warnings,
): StepResult[] {
  const attemptsAt = (id: string | null): Attempt[] =>
    runs.flatMap((run) =>
      run.result.steps
        .filter((step) => step.id === id && step.verdict !== "not-applicable")
        .map((step) => new Attempt(run, step)),
    );
  const begun = (attempt: Attempt): boolean => attempt.decided || attempt.evidence.length > 0;
  const steps = outlines.map((outline) => {
    const attempts = attemptsAt(outline.id);
    const otherWay = !attempts.some(begun) && attemptsAt(outline.instead).some(begun);
    for (const { run, step } of outline.applies ? [] : attempts.filter(({ decided }) => decided))
      warnings.add(`step ${step.id} (${step.verdict} in run ${run.name}) does not apply by the newest checklist`);
    if (!outline.applies || otherWay) return unjudged(outline, "not-applicable");
    const chosen = choose(attempts, warnings);
    if (!chosen) return unjudged(outline, "not-observed");
    const others = attempts.filter((each) => each !== chosen && (each.decided || each.observed));
    for (const other of others) reportTie(chosen, other, warnings);
    return {
      ...chosen.step,
      run: chosen.run.name,
      otherAttempts: others.map((other) => summaryOf(other, chosen)),
    };
  });
  for (const { id, instead } of outlines) {
    const [own, other] = [id, instead].map((each) => steps.find((step) => step.id === each));
    if (own?.verdict !== "fail" || other?.verdict !== "pass" || own.run === other.run) continue;
    warnings.add(
      `step ${id} still fails: the pass of its alternative ${instead} is no retest of it. If the exchange has dropped ${id}, merge without run ${own.run}`,
    );
  }
  return steps;
}

/** Steps that runs added to the checklist's own, as for the firm's handler. Each is about its run, so the worst stands. */
export function addedSteps(runs: readonly NamedRun[]): StepResult[] {
  const added = runs.flatMap((run) =>
    run.result.steps
      .filter((step) => !run.used.steps.some(({ id }) => id === step.id))
      .map((step) => new Attempt(run, step)),
  );
  return [...new Set(added.map(({ step }) => step.id))].map((id) => {
    const attempts = added.filter(({ step }) => step.id === id);
    const verdict = worst(attempts.map(({ step }) => step.verdict));
    const chosen = attempts.findLast(({ step }) => step.verdict === verdict) as Attempt;
    const otherAttempts = attempts.filter((each) => each !== chosen).map((other) => summaryOf(other, chosen));
    return { ...chosen.step, run: chosen.run.name, otherAttempts };
  });
}

function choose(attempts: readonly Attempt[], warnings: Warnings): Attempt | undefined {
  const decisions = inOrder(attempts.filter(({ decided }) => decided));
  if (decisions.length === 0) {
    const progress = ({ step, evidence }: Attempt): number =>
      (evidence.length > 0 ? 2 : 0) + (step.verdict === "pending" ? 1 : 0);
    return inOrder(attempts)
      .sort((a, b) => progress(a) - progress(b))
      .at(-1);
  }
  // A pass must answer every failure before it, and not only the last.
  let standing: Attempt[] = [];
  let passed: Attempt | undefined;
  for (const attempt of decisions) {
    const { id, verdict } = attempt.step;
    if (verdict === "fail") {
      standing.push(attempt);
      continue;
    }
    if (attempt.observed || !passed?.observed || standing.length > 0) passed = attempt;
    standing = standing.filter((failure) => {
      const [was, now] = [failure.run.name, attempt.run.name];
      const why = attempt.whyNoRetestOf(failure);
      if (why) warnings.add(`step ${id}: the pass in run ${now} does not lift the failure in run ${was}, since ${why}`);
      else if (attempt.overlaps(failure))
        warnings.add(describeTie(failure, attempt, `pass in ${now} replaces the failure`));
      return why !== undefined;
    });
  }
  if (standing.length > 0 || !passed) return standing.at(-1);
  // A retest that still waits for the operator is not answered by what was said of an earlier test.
  const pass = passed;
  const waiting = attempts.filter(
    (each) => each.step.verdict === "pending" && each.observed && !each.overlaps(pass) && each.follows(pass),
  );
  return inOrder(waiting).at(-1) ?? pass;
}

/** Where only the order of judging chose between different outcomes. `choose` reports a pass that meets a failure. */
function reportTie(chosen: Attempt, other: Attempt, warnings: Warnings): void {
  const [own, rival] = [chosen.step, other.step];
  if (rival.verdict !== "pass" || !chosen.decided || !chosen.overlaps(other) || !chosen.follows(other)) return;
  if (own.verdict === "pass" && own.answer === rival.answer) return;
  const what = own.verdict === "fail" ? "failure" : `answer (${own.answer ?? "none"})`;
  const replaced = own.verdict === "fail" ? "pass" : `other (${rival.answer ?? "none"})`;
  warnings.add(describeTie(other, chosen, `${what} in ${chosen.run.name} replaces the ${replaced}`));
}

const describeTie = ({ step, run }: Attempt, later: Attempt, outcome: string): string =>
  `step ${step.id}: runs ${run.name} and ${later.run.name} have traffic of the same time, so the ${outcome} only because it was judged later`;

/** Earliest first. By insertion, since `follows` is no total order where only some runs overlap. */
function inOrder(attempts: readonly Attempt[]): Attempt[] {
  const ordered: Attempt[] = [];
  for (const attempt of attempts)
    ordered.splice(ordered.findLastIndex((each) => attempt.follows(each)) + 1, 0, attempt);
  return ordered;
}

function summaryOf(attempt: Attempt, chosen: Attempt): OtherAttempt {
  const { verdict, answer, origin, note } = attempt.step;
  return {
    ...{ run: attempt.run.name, replaced: chosen.follows(attempt), verdict, answer, origin, note },
    time: attempt.evidence.length > 0 ? attempt.time : null,
    observed: reasonOf(attempt.step),
  };
}

function unjudged(outline: StepOutline, verdict: "not-observed" | "not-applicable"): StepResult {
  const { id, title, section, window, actionBy, description, expected, reading, boxes } = outline;
  const finding = { verdict, expected: expected ?? title, observed: "no run covers this step", evidence: [] };
  return {
    ...{ id, title, verdict, answer: null, origin: null, time: null, note: null },
    ...{ section, window, actionBy, description, expected, reading, boxes },
    checks: verdict === "not-observed" ? [{ id: "coverage", title: "coverage", ...finding }] : [],
    run: null,
    otherAttempts: [],
  };
}
