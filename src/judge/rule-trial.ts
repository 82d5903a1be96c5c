import { counted, grouped } from "../base/words.js";
import type { Form } from "../checklist/model.js";
import type { Event } from "../protocols/events.js";
import type { Span } from "./coverage.js";
import { type Bindings, bind, passesAll, pickedBy } from "./match.js";
import { either, type Outcome, Trial } from "./trial.js";

/** A stretch in which the rule holds: the window, or what follows one trigger. */
interface Stretch extends Span {
  trigger: Event | undefined;
  bindings: Bindings;
}

const MOST_SHOWN = 3;

/** `never` and `every`: nothing forbidden happens, which passes only where the input was there to see it. `failsOn` never passes. */
export class RuleTrial extends Trial<Extract<Form, { kind: "rule" }>> {
  private readonly stretches: Stretch[] =
    this.check.when.length === 0 ? [{ ...this.reach, trigger: undefined, bindings: {} }] : [];
  /** Stretches before this index had ended when the latest event came. */
  private firstOpen = 0;
  private readonly breaches: { event: Event; bindings: Bindings }[] = [];
  private breachCount = 0;
  private firstKept: { event: Event; bindings: Bindings } | undefined;
  private keptCount = 0;
  private unsure: Outcome | undefined;

  take(event: Event): void {
    const { stretches } = this;
    const late = this.typeOf(event).late === true;
    while (!late && (stretches[this.firstOpen]?.to ?? Infinity) < event.time) this.firstOpen++;
    for (let index = late ? 0 : this.firstOpen; index < stretches.length; index++) {
      const stretch = stretches[index] as Stretch;
      if (event.time >= stretch.to || (event.until ?? event.time) < stretch.from) continue;
      const ends = typeof pickedBy(this.check.form.until, event, stretch.bindings) === "object" && !event.doubt;
      if (ends) stretch.to = event.time;
      // An event that lies in several stretches counts once.
      else if (this.judge(event, stretch.bindings)) break;
    }
    const bindings = this.triggers(event);
    if (bindings) this.addStretch(event, bindings);
  }

  outcome(): Outcome {
    const [breach] = this.breaches;
    if (breach) {
      const seen = this.breaches.map(({ event }) => this.seen(event));
      const more = this.breachCount > seen.length ? `; and ${grouped(this.breachCount - seen.length)} more` : "";
      const observed = seen.map((each) => each.observed).join("; ") + more;
      const { bindings } = breach;
      return {
        verdict: this.check.otherwise,
        observed,
        expected: seen[0]?.expected,
        evidence: seen.flatMap((each) => each.evidence),
        bindings,
      };
    }
    if (this.stretches.length === 0) return this.untriggered();
    if (this.check.form.veto) return this.unsure ?? { verdict: "not-observed", observed: "", evidence: [], idle: true };
    return this.unsure ?? this.doubtfulTrigger ?? this.unwatched() ?? this.kept();
  }

  override ignores(event: Event): boolean {
    if (this.mayTrigger(event)) return false;
    const { never, every, until } = this.check.form;
    const { stretches } = this;
    for (let index = this.firstOpen; index < stretches.length; index++) {
      const { to, bindings } = stretches[index] as Stretch;
      if (event.time < to && [never, every, until].some((each) => pickedBy(each, event, bindings))) return false;
    }
    return true;
  }

  override fork(): Trial {
    return this.copyWith({
      stretches: this.stretches.map((stretch) => ({ ...stretch })),
      breaches: [...this.breaches],
    });
  }

  /** True if the event was one that the rule is about. */
  private judge(event: Event, bindings: Bindings): boolean {
    const { never, every } = this.check.form;
    const forbidden = pickedBy(never, event, bindings);
    const pattern = forbidden || pickedBy(every, event, bindings);
    if (pattern === false) return false;
    const holds = typeof pattern === "string" ? pattern : !forbidden && passesAll(pattern.must, event, bindings);
    if (typeof pattern === "string" || typeof holds === "string" || event.doubt) {
      this.unsure ??= this.undecided(event, holds);
    } else if (holds) {
      this.firstKept ??= { event, bindings: bind(bindings, pattern, event) };
      this.keptCount += event.count ?? 1;
    } else if (this.breachCount++ < MOST_SHOWN && !(event.count && this.breaches.length > 0)) {
      this.breaches.push({ event, bindings: bind(bindings, pattern, event) });
    }
    return true;
  }

  private addStretch(trigger: Event, bindings: Bindings): void {
    const { after, within } = this.check;
    const stretch = {
      from: trigger.time + after,
      to: within === undefined ? this.reach.to : trigger.time + within,
      trigger,
      bindings,
    };
    const last = this.stretches.at(-1);
    const joins = last && last.to >= stretch.from && Object.keys(bindings).length === 0;
    if (joins) last.to = Math.max(last.to, stretch.to);
    else this.stretches.push(stretch);
  }

  /** The part of a stretch that the input has to cover: the tolerance is not asked for. */
  private owed({ from, to, trigger }: Stretch): Span {
    const { window, within } = this.check;
    const start = trigger ? from : window.from;
    return { from: start, to: Math.max(start, trigger && within !== undefined ? to : Math.min(to, window.to)) };
  }

  private unwatched(): Outcome | undefined {
    const { coverage } = this.court;
    const { partial, silence, window } = this.check;
    const undecided = (observed: string): Outcome => ({
      verdict: "not-observed",
      observed,
      evidence: [],
      lack: observed,
    });
    if (partial && this.check.when.length === 0 && !coverage.touches(window, this.subject)) {
      return {
        ...undecided(coverage.whyNotWatched(window, silence, this.subject) ?? "the input has no part of the window"),
        idle: true,
      };
    }
    for (const span of this.stretches.map((stretch) => this.owed(stretch))) {
      const why = partial ? coverage.whyBlind(span, this.subject) : coverage.whyNotWatched(span, silence, this.subject);
      if (why) return undecided(why);
    }
    return undefined;
  }

  private kept(): Outcome {
    const { never, every } = this.check.form;
    const first = this.stretches[0] as Stretch;
    const marks = this.court.coverage.marksIn(this.owed(first), this.subject);
    const amount = { count: this.keptCount, noun: every.length > 0 ? this.nounOf(every) : either(never) };
    if (!this.firstKept) {
      const evidence = first.trigger ? [first.trigger.place, ...marks.slice(-1)] : marks;
      return {
        verdict: "pass",
        observed: `no ${either([...never, ...every])}${this.on}`,
        evidence,
        amount,
        bindings: first.bindings,
      };
    }
    const { observed, evidence } = this.seen(this.firstKept.event);
    const text = this.subject ? observed : `${counted(amount.count, amount.noun)}; the first: ${observed}`;
    return { verdict: "pass", observed: text, evidence, amount, bindings: this.firstKept.bindings };
  }
}
