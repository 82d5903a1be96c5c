import type { Place } from "../base/place.js";
import type { Millis } from "../base/time.js";
import { listed } from "../base/words.js";
import type { Check, Form, Pattern } from "../checklist/model.js";
import type { Event, EventType, Vocabulary } from "../protocols/events.js";
import type { Coverage, Span, Subject } from "./coverage.js";
import { type Bindings, bind, pickedBy } from "./match.js";

/** How one check came out for one subject. */
export interface Outcome {
  verdict: "pass" | "fail" | "not-observed" | "pending";
  observed: string;
  /** In place of the check's own wording. */
  expected?: string;
  evidence: readonly Place[];
  /** The named events, from which an answer may be taken. */
  bindings?: Bindings;
  /** How many events it rests on, and what one is called, where a total over subjects means something. */
  amount?: { count: number; noun: string };
  /** What covered each of its items. */
  samples?: readonly { covers: string; event: Event }[];
  /** There was nothing to judge: its trigger never came, or the input has no part of its window. */
  idle?: boolean;
  /** What is lacking in the input, where that alone keeps it undecided. */
  lack?: string;
}

/** What a trial may ask of the check that runs it. */
export interface Court {
  coverage: Coverage;
  vocabulary: Vocabulary;
  /** The event that met the check's `given`. */
  given: Event | undefined;
  /** The trial has met a trigger, and may now heed what it ignored. */
  triggered(): void;
}

/** One check, followed for one subject. Events come in time order, except those that the vocabulary calls late. */
export abstract class Trial<F extends Form = Form> {
  /** An event that may have been a trigger, had the input told more. It stands in the way of a pass. */
  protected doubtfulTrigger: Outcome | undefined;

  constructor(
    protected readonly check: Check<F>,
    protected readonly court: Court,
    protected readonly subject: Subject | undefined,
  ) {}

  abstract take(event: Event): void;

  /** The verdict if the input ended here. It changes nothing, so it may be asked for at any time. */
  abstract outcome(): Outcome;

  /** True only if `take` would do nothing with any later event of the same type and fields, until it meets a trigger. */
  ignores(_event: Event): boolean {
    return false;
  }

  /** A copy that can take events without this one changing. A kind that has none fails on what is overdue only when the input ends. */
  fork(): Trial | undefined {
    return undefined;
  }

  /** A copy that shares everything but `own`. */
  protected copyWith(own: object): Trial {
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this, own);
  }

  /** The window, widened by its tolerance. */
  protected get reach(): Span {
    const { from, to, tolerance } = this.check.window;
    return { from: from - tolerance, to: to + tolerance };
  }

  protected inReach({ time }: Event): boolean {
    const { from, to, tolerance } = this.check.window;
    return time >= from - tolerance && time < to + tolerance;
  }

  /** The bindings that the event starts with, if it is a trigger. */
  protected triggers(event: Event): Bindings | undefined {
    if (this.check.when.length === 0 || !this.inReach(event)) return undefined;
    const pattern = pickedBy(this.check.when, event, {});
    if (pattern === false) return undefined;
    if (typeof pattern !== "string" && !event.doubt) {
      this.court.triggered();
      return bind({}, pattern, event);
    }
    this.doubtfulTrigger ??= this.undecided(event, pattern);
    return undefined;
  }

  /** Whether it, or a later one like it, could be a trigger or be taken for one. */
  protected mayTrigger(event: Event): boolean {
    return pickedBy(this.check.when, event, {}) !== false;
  }

  protected untriggered(): Outcome {
    const { coverage } = this.court;
    const why = coverage.whyNotWatched(this.check.window, this.check.silence, this.subject);
    const observed = `no ${either(this.check.when)}${this.on}${why ? `: ${why}` : ""}`;
    return this.doubtfulTrigger ?? { verdict: "not-observed", observed, evidence: [], idle: true, lack: why };
  }

  /** When what is expected without a trigger is due, and from when the input must run for its absence to count. */
  protected get dueSpan(): Span {
    const { from, to, tolerance } = this.check.window;
    const start = this.court.given?.time;
    return { from: start ?? from - tolerance, to: Math.max(to, (start ?? from) + tolerance) };
  }

  /** Something that was due in `span` did not come: a failure only if the input would have shown it. */
  protected absent(what: string, span: Span, evidence: readonly Place[]): Outcome {
    const { coverage, given } = this.court;
    const why = coverage.whyNotDue(span, this.check.silence, this.subject);
    if (why) return { verdict: "not-observed", observed: `${what}: ${why}`, evidence, lack: why };
    const shown =
      evidence.length > 0 ? evidence : [...(given ? [given.place] : []), ...coverage.marksIn(span, this.subject)];
    return { verdict: this.check.otherwise, observed: `${what} by ${this.clock(span.to)}`, evidence: shown };
  }

  /** The event would have decided, but it is in doubt, or `match` names a field that the input cannot tell. */
  protected undecided(event: Event, match: unknown): Outcome {
    const seen = this.seen(event);
    if (event.doubt)
      return {
        ...seen,
        verdict: event.pending ? "pending" : "not-observed",
        observed: `${seen.observed}, but ${event.doubt}`,
      };
    const why = this.typeOf(event).fields[String(match)]?.unknown ?? `its ${match} is unknown`;
    return { ...seen, verdict: "pending", observed: `${seen.observed}: ${why}` };
  }

  protected seen(event: Event): Pick<Outcome, "observed" | "expected" | "evidence"> {
    const type = this.typeOf(event);
    return {
      observed: type.describe(event.fields),
      expected: type.owed?.(event.fields),
      evidence: [event.place, ...(event.related ?? [])],
    };
  }

  protected typeOf(event: Event): EventType {
    return this.court.vocabulary[event.type] as EventType;
  }

  protected nounOf(patterns: readonly Pattern[]): string {
    const nouns = patterns.map(({ noun }) => noun);
    return new Set(nouns).size === 1 ? (nouns[0] as string) : "event";
  }

  protected clock(time: Millis): string {
    return this.court.coverage.clock(time);
  }

  /** " on line 4", or nothing. */
  protected get on(): string {
    return this.subject ? ` on ${this.subject.field} ${this.subject.value}` : "";
  }
}

export function either(patterns: readonly Pattern[]): string {
  return listed(
    patterns.map(({ text }) => text),
    "or",
  );
}

const RANK = { fail: 0, "not-observed": 1, pending: 2, pass: 3 };

/** Orders outcomes worst first. */
export function bySeverity(a: Outcome, b: Outcome): number {
  return RANK[a.verdict] - RANK[b.verdict];
}
