import { formatDuration, type Millis } from "../base/time.js";
import { grouped, listed } from "../base/words.js";
import type { Form, Pattern } from "../checklist/model.js";
import type { Event } from "../protocols/events.js";
import type { Span } from "./coverage.js";
import { type Bindings, bind, passes, passesAll, pickedBy, picks } from "./match.js";
import { bySeverity, type Outcome, Trial } from "./trial.js";

/** The sequence, followed from one trigger, or from the start of the window if the check has none. */
interface Attempt {
  order: number;
  trigger: Event | undefined;
  matched: Event[];
  bindings: Bindings;
  /** The next event counts from `from` until `until`. */
  from: Millis;
  until: Millis;
  /** The input must cover this for the sequence to be overdue. Undefined leaves it to the window and `given`. */
  due: Span | undefined;
  /** The latest event of the awaited type that was not the one. */
  nearest?: Event;
  /** Stands in the way of any verdict: an event that may have been the awaited one, or a forbidden one. */
  undecided?: Outcome;
  blocksPass?: Outcome;
}

/** Past this, further attempts that ran out of time are dropped: those kept already rule out a pass. */
const MOST_OVERDUE = 1000;

/** `expect`: these events, in this order, with nothing under `never` before the last of them. */
export class ExpectTrial extends Trial<Extract<Form, { kind: "expect" }>> {
  private open: Attempt[] = this.check.when.length === 0 ? [this.attempt(undefined, {}, 0)] : [];
  private overdue: Attempt[] = [];
  /** The first attempt to end in each verdict. */
  private settled = new Map<Outcome["verdict"], Outcome & { order: number }>();
  private attempts = this.open.length;

  take(event: Event): void {
    const { open } = this;
    let kept = 0;
    for (const attempt of open) if (this.advance(attempt, event)) open[kept++] = attempt;
    if (kept < open.length) open.length = kept;
    const { triggers } = this.check;
    if (triggers === "first" && this.attempts > 0) return;
    const bindings = this.triggers(event);
    if (!bindings) return;
    if (triggers === "last")
      [this.open, this.overdue, this.settled, this.doubtfulTrigger] = [[], [], new Map(), undefined];
    const attempt = this.attempt(event, bindings, this.attempts++);
    const startsItself = this.check.when[0] === this.check.form.sequence[0];
    if (!startsItself || this.advance(attempt, event)) this.open.push(attempt);
  }

  outcome(): Outcome {
    const unfinished = [...this.overdue, ...this.open].map((attempt) => ({
      ...this.unfinished(attempt),
      order: attempt.order,
    }));
    const outcomes = [...this.settled.values(), ...unfinished].sort((a, b) => bySeverity(a, b) || a.order - b.order);
    const passed = this.settled.get("pass");
    const [worst] = outcomes;
    if (!worst) return this.untriggered();
    if (passed && this.check.triggers === "any") return passed;
    if (worst.verdict !== "pass") return worst;
    const more = this.check.triggers === "every" ? this.attempts - 1 : 0;
    const again = more > 0 ? `, and likewise ${grouped(more)} more` : "";
    return this.doubtfulTrigger ?? { ...worst, observed: worst.observed + again };
  }

  override ignores(event: Event): boolean {
    return (
      this.open.length === 0 && ((this.check.triggers === "first" && this.attempts > 0) || !this.mayTrigger(event))
    );
  }

  override fork(): Trial {
    const open = this.open.map((attempt) => ({ ...attempt, matched: [...attempt.matched] }));
    return this.copyWith({ open, overdue: [...this.overdue], settled: new Map(this.settled) });
  }

  private attempt(trigger: Event | undefined, bindings: Bindings, order: number): Attempt {
    const { window, within, after, form } = this.check;
    const bounded = (from: Millis, to: Millis, until = to): Attempt => ({
      order,
      trigger,
      matched: [],
      bindings,
      from,
      until,
      due: { from, to },
    });
    if (form.afterwards !== undefined) return bounded(window.to, window.to + form.afterwards);
    if (!trigger) return { ...bounded(this.reach.from, this.reach.to), due: undefined };
    if (within !== undefined) return bounded(trigger.time + after, trigger.time + within);
    const due = Math.max(window.to, trigger.time + window.tolerance);
    return bounded(trigger.time + after, due, due + window.tolerance);
  }

  /** False when the attempt needs no more events. */
  private advance(attempt: Attempt, event: Event): boolean {
    const { sequence, never } = this.check.form;
    const awaited = this.awaited(attempt);
    if (event.time < attempt.from) return true;
    // A window leaves out its end; a time limit includes it.
    if (event.time > attempt.until || (event.time === attempt.until && !attempt.trigger)) {
      if (awaited.types.some((type) => this.court.vocabulary[type]?.late)) return true;
      if (this.overdue.length < MOST_OVERDUE) this.overdue.push(attempt);
      return false;
    }
    const picked = picks(awaited, event, attempt.bindings);
    if (picked === true && !event.doubt) {
      attempt.bindings = bind(attempt.bindings, awaited, event);
      const holds = passesAll(awaited.must, event, attempt.bindings);
      if (holds !== true)
        return this.settle(
          attempt,
          holds === false ? this.wrong(attempt, awaited, event) : this.undecided(event, holds),
        );
      attempt.matched.push(event);
      attempt.from = event.time;
      attempt.nearest = attempt.undecided = undefined;
      return (
        attempt.matched.length < sequence.length || this.settle(attempt, attempt.blocksPass ?? this.complete(attempt))
      );
    }
    if (picked !== false) {
      attempt.undecided ??= this.undecided(event, picked);
      return true;
    }
    if (awaited.types.includes(event.type)) attempt.nearest = event;
    const forbidden = pickedBy(never, event, attempt.bindings);
    if (forbidden === false) return true;
    if (typeof forbidden !== "string" && !event.doubt)
      return this.settle(attempt, attempt.undecided ?? this.outOfTurn(attempt, event));
    attempt.blocksPass ??= this.undecided(event, forbidden);
    return true;
  }

  private awaited({ matched }: Attempt): Pattern {
    return this.check.form.sequence[matched.length] as Pattern;
  }

  private settle({ order, bindings }: Attempt, outcome: Outcome): false {
    const known = this.settled.get(outcome.verdict);
    if (!known || order < known.order) this.settled.set(outcome.verdict, { ...outcome, bindings, order });
    return false;
  }

  private complete({ matched, trigger }: Attempt): Outcome {
    const parts = matched.map((event) => this.seen(event));
    const evidence = [...parts.flatMap((part) => part.evidence), ...(trigger ? [trigger.place] : [])];
    const observed = parts.map((part) => part.observed).join("; then ");
    const samples = matched.map((event, index) => ({ covers: this.check.form.sequence[index]?.text ?? "", event }));
    return {
      verdict: "pass",
      observed,
      evidence,
      samples,
      expected: this.subject ? undefined : parts.at(-1)?.expected,
    };
  }

  private wrong(attempt: Attempt, awaited: Pattern, event: Event): Outcome {
    const seen = this.seen(event);
    const broken = awaited.must.filter((test) => passes(test, event, attempt.bindings) === false);
    const why = seen.expected ? "" : `; wanted: ${listed(broken.map((test) => test.text))}`;
    // An earlier event of its kind, which the input missed, may have been the right one.
    const blind = event === attempt.trigger ? undefined : this.blindBefore(attempt, event);
    if (blind) return { ...seen, verdict: "not-observed", observed: `${seen.observed}, but ${blind}` };
    return { ...seen, verdict: this.check.otherwise, observed: seen.observed + why };
  }

  private outOfTurn(attempt: Attempt, event: Event): Outcome {
    const { observed, evidence } = this.seen(event);
    const text = `${observed} came before any ${this.awaited(attempt).text}`;
    // The awaited event may have been in what the input missed.
    const blind = this.blindBefore(attempt, event);
    if (blind) return { verdict: "not-observed", observed: `${text}, but ${blind}`, evidence };
    return { verdict: this.check.otherwise, observed: text, evidence: [...evidence, ...this.lastPlace(attempt)] };
  }

  private blindBefore({ from }: Attempt, { time }: Event): string | undefined {
    return Number.isFinite(from) ? this.court.coverage.whyBlind({ from, to: time + 1e-3 }, this.subject) : undefined;
  }

  private unfinished(attempt: Attempt): Outcome {
    if (attempt.undecided) return attempt.undecided;
    const { trigger, matched, nearest, bindings } = attempt;
    const { within } = this.check;
    const last = matched.at(-1) ?? (this.check.form.afterwards === undefined ? trigger : undefined);
    const limit = within === undefined ? "" : ` in the next ${formatDuration(within)}`;
    const what = last
      ? `after ${this.seen(last).observed}, no ${this.awaited(attempt).text}${limit}`
      : `no ${this.awaited(attempt).text}${this.on}${limit}`;
    const outcome = this.absent(what, attempt.due ?? this.dueSpan, last ? [last.place] : []);
    if (!nearest || outcome.verdict !== "fail") return { ...outcome, bindings };
    const observed = `${outcome.observed}; the last like it was ${this.seen(nearest).observed}`;
    return { ...outcome, bindings, observed, evidence: [...outcome.evidence, nearest.place] };
  }

  private lastPlace({ matched, trigger }: Attempt): Outcome["evidence"] {
    const last = matched.at(-1) ?? trigger;
    return last ? [last.place] : [];
  }
}
