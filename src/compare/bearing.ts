import { append } from "../base/lists.js";
import { describePlace } from "../base/place.js";
import { patternsOf } from "../checklist/checks.js";
import type { Check, Pattern, Step } from "../checklist/model.js";
import { pickedBy } from "../judge/match.js";
import type { StepResult } from "../judge/result.js";
import type { Event } from "../protocols/events.js";
import type { Topic } from "./model.js";

/**
 * Which steps a compared thing bears on, by the checklist alone: those with a check that asks for its event at its
 * time, and those that have its frame as evidence.
 */
export class Bearing {
  private readonly steps: readonly Step[];
  private readonly byEvidence = new Map<string, string[]>();
  private readonly known = new WeakMap<readonly Topic[], Set<string>>();

  constructor(steps: readonly Step[], results: readonly StepResult[]) {
    const judged = results.filter(({ verdict }) => verdict !== "not-applicable");
    this.steps = steps.flatMap((step) => {
      const made = judged.find(({ id }) => id === step.id)?.checks;
      // A check whose trigger never came is not in the result.
      const isLive = (check: Check): boolean => !isConditional(check) || (made ?? []).some(({ id }) => id === check.id);
      return made ? { ...step, checks: step.checks.filter(isLive) } : [];
    });
    for (const { id, checks } of judged) {
      const findings = checks.flatMap((check) => [check, ...(check.others ?? [])]);
      for (const place of findings.flatMap(({ evidence }) => evidence))
        append(this.byEvidence, describePlace(place), id);
    }
  }

  /** The steps' ids. */
  of(topics: readonly Topic[]): ReadonlySet<string> {
    const ids =
      this.known.get(topics) ??
      new Set(
        topics.flatMap((topic) =>
          "place" in topic
            ? (this.byEvidence.get(describePlace(topic.place)) ?? [])
            : this.steps.filter(({ checks }) => checks.some((check) => asksFor(check, topic))).map(({ id }) => id),
        ),
      );
    this.known.set(topics, ids);
    return ids;
  }
}

const isConditional = ({ when, given }: Check): boolean => when.length + given.length > 0;

function asksFor(check: Check, { event, fields, time }: Extract<Topic, { event: string }>): boolean {
  const { form, window, group } = check;
  // What has no time cannot be said to have followed a trigger.
  if (time === undefined && isConditional(check)) return false;
  const { from, to, tolerance } = window;
  if (time !== undefined && (time < from - tolerance || time >= to + tolerance)) return false;
  if (group?.except.some((value) => value === fields[group.field])) return false;
  // The events from which a check only takes its list of values are another step's business.
  return (form.kind === "cover" ? form.patterns : patternsOf(form)).some((pattern) => {
    // A topic gives some fields only; a test of another, or against an earlier event, rules nothing out.
    const tests = pattern.tests.filter(
      ({ field, operands }) => field in fields && operands.every((each) => "value" in each),
    );
    const narrowed: Pattern = { ...pattern, tests };
    return pickedBy([narrowed], { type: event, fields } as Event, {}) !== false;
  });
}
