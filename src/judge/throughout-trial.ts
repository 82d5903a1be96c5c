import { formatDuration } from "../base/time.js";
import type { Form } from "../checklist/model.js";
import type { Event } from "../protocols/events.js";
import type { Span } from "./coverage.js";
import { pickedBy } from "./match.js";
import { bySeverity, either, type Outcome, Trial } from "./trial.js";

/** `throughout`: no stretch of the window longer than `silence` goes by without such an event. */
export class ThroughoutTrial extends Trial<Extract<Form, { kind: "throughout" }>> {
  private first: Event | undefined;
  private last: Event | undefined;
  private heard = this.check.window.from;
  private longest = 0;
  private readonly lulls: (Span & { before: Event | undefined })[] = [];
  private unsure: Outcome | undefined;

  take(event: Event): void {
    const { window, form, silence } = this.check;
    const pattern = event.time >= window.from && event.time < window.to && pickedBy(form.patterns, event, {});
    if (pattern === false) return;
    if (typeof pattern === "string" || event.doubt) {
      this.unsure ??= this.undecided(event, pattern);
      return;
    }
    if (event.time - this.heard > silence) this.lulls.push({ from: this.heard, to: event.time, before: this.last });
    this.longest = Math.max(this.longest, event.time - this.heard);
    this.heard = Math.max(this.heard, event.until ?? event.time);
    this.first ??= event;
    this.last = event;
  }

  outcome(): Outcome {
    const { window, form, silence } = this.check;
    const { first, last, heard } = this;
    const tail = { from: heard, to: window.to, before: last };
    if (first && last && this.lulls.length === 0 && tail.to - tail.from <= silence) {
      const longest = formatDuration(Math.max(this.longest, tail.to - tail.from));
      return {
        verdict: "pass",
        observed: `${this.nounOf(form.patterns)}s${this.on}, never more than ${longest} apart`,
        evidence: [first.place, last.place],
      };
    }
    const outcomes = [...this.lulls, ...(!last || tail.to - tail.from > silence ? [tail] : [])].map(
      ({ from, to, before }) => {
        const what = `after ${this.clock(from)}, no ${either(form.patterns)}${this.on}`;
        // The input must run on well past the limit, or the lull may be a hole in it.
        return this.absent(what, { from, to: Math.min(to, from + 2 * silence) }, before ? [before.place] : []);
      },
    );
    return this.unsure ?? (outcomes.sort(bySeverity)[0] as Outcome);
  }
}
