import { patternsOf } from "../checklist/checks.js";
import type { Check, Checklist, Pattern, Step } from "../checklist/model.js";
import type { Result } from "../judge/result.js";
import { obstaclesOf } from "../report/wording.js";
import type { Finding, StepOutlook } from "./diagnosis.js";

/** The ids of the steps that have such a pattern. With no test, all that look at the traffic. */
export function stepsWith(
  { steps }: Checklist,
  test: (pattern: Pattern, check: Check) => boolean = () => true,
): string[] {
  const has = ({ checks }: Step): boolean =>
    checks.some((check) =>
      [...check.given, ...check.when, ...patternsOf(check.form)].some((each) => test(each, check)),
    );
  return steps.filter((step) => step.applies && has(step)).map(({ id }) => id);
}

/** Those that rest on TCP: all of them, but for a protocol that comes by multicast. */
export function stepsOnTcp(checklist: Checklist): string[] {
  const { groups, events } = checklist.protocol;
  return stepsWith(
    checklist,
    ({ types }, { optional }) => !groups || (!optional && types.some((type) => events[type]?.aside)),
  );
}

/** What each step still needs. `result` is the input's, if it has any part in the script's time. */
export function outlooks(
  checklist: Checklist,
  result: Result | undefined,
  findings: readonly Finding[],
): StepOutlook[] {
  const { zone } = checklist;
  return checklist.steps.map(({ id, title, applies, ask, window: { from, to } }): StepOutlook => {
    const say = (outlook: StepOutlook["outlook"], reason: string | null = null): StepOutlook => ({
      id,
      title,
      outlook,
      reason,
    });
    const judged = result?.steps.find((step) => step.id === id);
    if (!applies) return say("not-applicable");
    if (judged?.verdict === "pass" || judged?.verdict === "fail") return say("decidable");
    const blocks = findings.filter(({ level, steps }) => level === "problem" && steps?.includes(id));
    if (blocks.length > 0) return say("blocked", `see ${[...new Set(blocks.map((each) => each.id))].join(", ")}`);
    if (ask !== undefined) return say("needs-operator", ask);
    const obstacle = judged && obstaclesOf(judged)[0]?.observed;
    if (judged?.verdict === "pending") return say("needs-operator", obstacle);
    const timetable = Number.isFinite(to - from)
      ? zone.span(from, to)
      : Number.isFinite(from)
        ? `from ${zone.full(from)}`
        : null;
    // With no timetable, a trial lacks nearly every step's events, and naming each one's would bury the findings.
    return say("needs-capture", timetable && (obstacle ?? timetable));
  });
}
