import { evidenceOf } from "../base/place.js";
import { formatNumbers } from "../base/ranges.js";
import type { Millis } from "../base/time.js";
import type { Scalar } from "../base/values.js";
import { counted, listed, naturally } from "../base/words.js";
import { patternsOf } from "../checklist/checks.js";
import type { Check, Form } from "../checklist/model.js";
import type { Event, Vocabulary } from "../protocols/events.js";
import type { Protocol } from "../protocols/protocol.js";
import { CountTrial } from "./count-trial.js";
import { CoverTrial } from "./cover-trial.js";
import type { Coverage, Span, Subject } from "./coverage.js";
import { ExpectTrial } from "./expect-trial.js";
import { operandValue, pickedBy } from "./match.js";
import type { CheckResult, Finding } from "./result.js";
import { RuleTrial } from "./rule-trial.js";
import { ThroughoutTrial } from "./throughout-trial.js";
import { bySeverity, type Court, either, type Outcome, type Trial } from "./trial.js";

type TrialClass = new (check: Check, court: Court, subject: Subject | undefined) => Trial;

const TRIALS = {
  expect: ExpectTrial,
  rule: RuleTrial,
  count: CountTrial,
  throughout: ThroughoutTrial,
  cover: CoverTrial,
} satisfies Record<Form["kind"], unknown>;

const MOST_OTHERS = 200;

export interface CheckRuling {
  result: CheckResult;
  answer: string | undefined;
  /** There was nothing to judge, and the check allows for that. */
  idle?: boolean;
}

type Judged = Outcome & { value?: Scalar };

/** The span outside which no event can matter to the check. */
export function extentOf({ window: { from, to, tolerance }, within = 0, form }: Check): Span {
  const afterwards = form.kind === "expect" ? (form.afterwards ?? 0) : 0;
  // A trigger may come at the end of the tolerance; what it calls for is due as much later, and has as much again.
  return { from: from - tolerance, to: to + 3 * tolerance + within + afterwards };
}

/** Runs one check: a trial for each subject, and one ruling from them all. */
export class CheckJudge implements Court {
  given: Event | undefined;
  readonly vocabulary: Vocabulary;
  /** The types of event that it needs to see. */
  readonly types: ReadonlySet<string>;
  private readonly trials = new Map<Scalar | undefined, Trial>();
  /** Copies of trials that have also heard what is overdue. */
  private readonly foreseen = new Map<Scalar | undefined, Trial | undefined>();
  private readonly earliest: number;
  private readonly latest: number;

  constructor(
    readonly check: Check,
    readonly coverage: Coverage,
    private readonly protocol: Protocol,
    readonly triggered: () => void,
  ) {
    this.vocabulary = protocol.events;
    const patterns = check.missing.length > 0 ? [] : [...check.given, ...check.when, ...patternsOf(check.form)];
    this.types = new Set(patterns.flatMap(({ types }) => types));
    ({ from: this.earliest, to: this.latest } = extentOf(check));
  }

  take(event: Event): void {
    if (!this.concerns(event)) return;
    const { given, group, window } = this.check;
    if (!this.given && given.length > 0 && event.time >= this.earliest && event.time < window.to + window.tolerance) {
      if (typeof pickedBy(given, event, {}) === "object") this.given = event;
    }
    const value = group && (event.fields[group.field] as Scalar | undefined);
    if (!group || value !== undefined) this.trialOf(value).take(event);
  }

  /**
   * Ask once it has taken the event, which is not late. Until this time, or a trigger, it would do nothing with later events of the same
   * type and fields. Undefined if it might.
   */
  ignoresUntil(event: Event): Millis | undefined {
    if (event.time > this.latest) return Infinity;
    if (!this.concerns(event)) return this.earliest;
    const { given, group } = this.check;
    if (!this.given && pickedBy(given, event, {})) return undefined;
    const value = group && (event.fields[group.field] as Scalar | undefined);
    return (group && value === undefined) || this.trialOf(value).ignores(event) ? Infinity : undefined;
  }

  /** Takes the events that would come if the input ended now, in place of any earlier ones. They can only fail it. */
  foresee(events: readonly Event[]): void {
    const { foreseen, check } = this;
    foreseen.clear();
    for (const event of events) {
      if (!this.types.has(event.type) || !this.concerns(event)) continue;
      const value = check.group && (event.fields[check.group.field] as Scalar | undefined);
      if (!foreseen.has(value)) foreseen.set(value, this.trialOf(value).fork());
      foreseen.get(value)?.take(event);
    }
  }

  ruling(): CheckRuling {
    const { check } = this;
    const outcomes = this.outcomes();
    const judged = check.optional || check.partial ? outcomes.filter(({ idle }) => !idle) : outcomes;
    if (judged.length === 0)
      return {
        result: { id: check.id, title: check.title, ...this.finding(outcomes[0] as Judged) },
        answer: undefined,
        idle: true,
      };
    judged.sort(bySeverity);
    const passing = judged.filter(({ verdict }) => verdict === "pass");
    const passed = check.group?.some ? passing.length > 0 : passing.length === judged.length;
    // Where one subject would do, the check fails only if every one does.
    const [deciding, ...rest] = passed ? [this.together(passing)] : check.group?.some ? judged.reverse() : judged;
    const others = rest.filter((each) => each.verdict !== "pass" && each.observed !== deciding?.observed);
    const result: CheckResult = { id: check.id, title: check.title, ...this.finding(deciding as Judged) };
    if (others.length > 0) result.others = others.slice(0, MOST_OTHERS).map((each) => this.finding(each));
    const samples = deciding?.samples?.flatMap(({ covers, event }) =>
      event.sample ? { covers, ...event.sample, ...evidenceOf(event.place) } : [],
    );
    if (samples?.length) result.samples = samples;
    return { result, answer: this.answerOf(deciding as Judged) };
  }

  /** A fixed text is the answer only of a pass. One taken from an event also says what a failure saw. */
  private answerOf({ verdict, bindings = {} }: Judged): string | undefined {
    const { answer, labels } = this.check;
    if (!answer || !(verdict === "pass" || (verdict === "fail" && "alias" in answer))) return undefined;
    const values = [operandValue(answer, bindings) ?? []].flat().map(String);
    return values.map((value) => (Object.hasOwn(labels, value) ? labels[value] : value)).join(", ") || undefined;
  }

  private outcomes(): Judged[] {
    const { check, coverage } = this;
    const { group, missing } = check;
    if (missing.length > 0) {
      const how = listed(missing.map((name) => `--set ${name}=VALUE`));
      return [
        { verdict: "pending", observed: `needs ${how}, or the same under "settings" in a site file`, evidence: [] },
      ];
    }
    const unwatched = coverage.whyNotWatched(check.window, check.silence);
    const idle = (observed: string): Judged[] => [{ verdict: "not-observed", observed, evidence: [], idle: true }];
    if (check.given.length > 0 && !this.given)
      return idle(`no ${either(check.given)}${unwatched ? `: ${unwatched}` : ""}`);
    if (!group) return [this.outcomeOf(undefined)];
    const values = coverage.valuesOf(group.field).filter((value) => !group.except.includes(value));
    if (values.length === 0) return idle(unwatched ?? `the input has no ${group.field} to judge`);
    values.sort((a, b) => naturally(String(a), String(b)));
    const outcomes: Judged[] = values.map((value) => ({ ...this.outcomeOf(value), value }));
    const [first] = outcomes;
    const alike = (each: Judged): boolean => each.lack === first?.lack && each.idle === first?.idle;
    if (!first || outcomes.length === 1 || !outcomes.every(alike)) return outcomes;
    // What holds for the input as a whole is said once, not for each subject.
    if (first.idle && check.when.length > 0)
      return idle(`no ${either(check.when)}${first.lack ? `: ${first.lack}` : ""}`);
    return first.lack ? [{ ...first, observed: first.lack, value: undefined }] : outcomes;
  }

  /** Words the passing subjects as one. */
  private together(passing: readonly Judged[]): Judged {
    const example = passing.find(({ amount }) => amount?.count) ?? (passing[0] as Judged);
    const { group, form } = this.check;
    if (!group) return example;
    const values = passing.map(({ value }) => value);
    const on = this.on(values);
    const counts = passing.map(({ amount }) => amount?.count ?? 0);
    const total = counts.reduce((sum, count) => sum + count, 0);
    const { amount } = example;
    let observed =
      values.length === 1
        ? example.observed
        : `${example.observed}; likewise ${this.on(values.filter((value) => value !== example.value))}`;
    if (amount && total === 0) observed = `no ${amount.noun} ${on}`;
    else if (amount && form.kind === "count") {
      const [least, most] = [Math.min(...counts), Math.max(...counts)];
      observed = `${least === most ? "" : `${least} to `}${counted(most, amount.noun)}${values.length > 1 ? " each" : ""} ${on}`;
    } else if (amount) observed = `${counted(total, amount.noun)} ${on}, such as ${example.observed}`;
    return { ...example, observed, value: undefined, expected: undefined };
  }

  /** "on lines 1-4, 96". */
  private on(values: readonly (Scalar | undefined)[]): string {
    const names = values.every(Number.isInteger)
      ? formatNumbers(values as number[])
      : listed(values.map(String), "and", 8);
    return `on ${this.check.group?.field}${values.length === 1 ? "" : "s"} ${names}`;
  }

  private finding({ verdict, value, expected = this.check.expected, observed, evidence }: Judged): Finding {
    const subject = value === undefined ? undefined : `${this.check.group?.field} ${value}`;
    const distinct = new Map(
      evidence.map((place) => [
        `${place.file} ${place.frame}`,
        { ...evidenceOf(place), messages: place.payload ? this.protocol.exhibit?.(place.payload) : undefined },
      ]),
    );
    return { verdict, subject, expected, observed, evidence: [...distinct.values()] };
  }

  private concerns({ time, until = time }: Event): boolean {
    return until >= this.earliest && time <= this.latest;
  }

  private outcomeOf(value: Scalar | undefined): Outcome {
    const foreseen = this.foreseen.get(value)?.outcome();
    return foreseen?.verdict === "fail" ? foreseen : this.trialOf(value).outcome();
  }

  private trialOf(value: Scalar | undefined): Trial {
    let trial = this.trials.get(value);
    if (!trial) {
      const { group, form } = this.check;
      const subject = group && value !== undefined ? { field: group.field, value } : undefined;
      trial = new (TRIALS[form.kind] as TrialClass)(this.check, this, subject);
      this.trials.set(value, trial);
    }
    return trial;
  }
}
