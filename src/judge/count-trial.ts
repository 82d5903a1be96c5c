import { counted } from "../base/words.js";
import type { Form } from "../checklist/model.js";
import type { Event } from "../protocols/events.js";
import { type Bindings, bind, pickedBy } from "./match.js";
import { either, type Outcome, Trial } from "./trial.js";

/** `count`: how many such events the window holds. A tally counts as its messages. */
export class CountTrial extends Trial<Extract<Form, { kind: "count" }>> {
  private count = 0;
  private first: Event | undefined;
  private last: Event | undefined;
  private bindings: Bindings = {};
  private unsure: Outcome | undefined;

  take(event: Event): void {
    const pattern = this.inReach(event) && pickedBy(this.check.form.patterns, event, {});
    if (pattern === false) return;
    if (typeof pattern === "string" || event.doubt) {
      this.unsure ??= this.undecided(event, pattern);
      return;
    }
    if (!this.first) this.bindings = bind({}, pattern, event);
    this.count += event.count ?? 1;
    this.first ??= event;
    this.last = event;
  }

  outcome(): Outcome {
    const { count, bindings, subject } = this;
    const { form, window, silence, otherwise } = this.check;
    const { coverage } = this.court;
    const noun = this.nounOf(form.patterns);
    const evidence = [this.first, this.last].flatMap((event) => event?.place ?? []);
    const observed = count === 0 ? `no ${either(form.patterns)}${this.on}` : counted(count, noun) + this.on;
    if (count > form.atMost) return { verdict: otherwise, observed, evidence, bindings };
    if (count < form.atLeast) return this.unsure ?? this.absent(observed, this.dueSpan, evidence);
    if (form.atMost < Infinity) {
      const why = coverage.whyNotWatched(window, silence, subject);
      if (why) return { verdict: "not-observed", observed: `${observed}, but ${why}`, evidence };
      if (this.unsure) return this.unsure;
    }
    const shown = count > 0 ? evidence : coverage.marksIn(window, subject);
    return { verdict: "pass", observed, evidence: shown, amount: { count, noun }, bindings };
  }
}
