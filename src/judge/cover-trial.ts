import type { Scalar } from "../base/values.js";
import { listed } from "../base/words.js";
import type { CoverItem, Form, Test } from "../checklist/model.js";
import type { Event } from "../protocols/events.js";
import { passes, pickedBy, picks } from "./match.js";
import { either, type Outcome, Trial } from "./trial.js";

/** What has been seen for one item. */
interface Progress {
  item: CoverItem;
  /** The first event with each listed test, or with each value. */
  examples: Map<Test | Scalar, Event>;
  /** The values that the item's source has named. */
  named: Set<Scalar>;
}

const MOST_NAMED = 12;

/** `cover`: between them, such events take every one of these values. */
export class CoverTrial extends Trial<Extract<Form, { kind: "cover" }>> {
  private readonly progress: Progress[] = this.check.form.items.map((item) => ({
    item,
    examples: new Map(),
    named: new Set(),
  }));

  take(event: Event): void {
    if (!this.inReach(event) || event.doubt) return;
    const covers = typeof pickedBy(this.check.form.patterns, event, {}) === "object";
    for (const { item, examples, named } of this.progress) {
      if ("source" in item && picks(item.source, event, {}) === true) {
        for (const value of valuesOf(event, item.sourceField)) if (!item.except.includes(value)) named.add(value);
      }
      if (!covers) continue;
      const met =
        "tests" in item ? item.tests.filter((test) => passes(test, event, {}) === true) : valuesOf(event, item.field);
      for (const key of met) if (!examples.has(key)) examples.set(key, event);
    }
  }

  outcome(): Outcome {
    const wanted = this.progress.flatMap(({ item, examples, named }) => {
      if ("tests" in item) return item.tests.map((test) => ({ text: test.text, event: examples.get(test) }));
      if (named.size === 0) return [{ text: `a ${item.field} that a ${item.source.text} names`, event: undefined }];
      return [...named].map((value) => ({ text: `${item.field} ${value}`, event: examples.get(value) }));
    });
    const evidence = wanted.flatMap(({ event }) => event?.place ?? []).slice(0, MOST_NAMED);
    const lacking = wanted.filter(({ event }) => !event).map(({ text }) => text);
    const samples = wanted.flatMap(({ text, event }) => (event ? { covers: text, event } : []));
    if (lacking.length === 0 && wanted.length > 0) {
      const seen = wanted.map(({ text }) => text);
      return { verdict: "pass", observed: listed(seen, "and", MOST_NAMED) + this.on, evidence, samples };
    }
    const what = `no ${either(this.check.form.patterns)}${this.on} has ${listed(lacking, "or", MOST_NAMED)}`;
    if (this.check.otherwise === "fail") return { ...this.absent(what, this.dueSpan, evidence), samples };
    return { verdict: "not-observed", observed: what, evidence, samples };
  }
}

function valuesOf(event: Event, field: string): Scalar[] {
  return [event.fields[field] ?? []].flat();
}
