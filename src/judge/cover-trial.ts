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

/** One value that is to be seen, and the event that had it. */
interface Wanted {
  field: string;
  text: string;
  event: Event | undefined;
}

const MOST_NAMED = 16;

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
    const wanted = this.progress.flatMap(({ item, examples, named }): Wanted[] => {
      const { field } = item;
      if ("tests" in item) return item.tests.map((test) => ({ field, text: test.text, event: examples.get(test) }));
      return [...named].map((value) => ({ field, text: `${field} ${value}`, event: examples.get(value) }));
    });
    const evidence = wanted.flatMap(({ event }) => event?.place ?? []).slice(0, MOST_NAMED);
    const samples = wanted.flatMap(({ text, event }) => (event ? { covers: text, event } : []));
    const unseen = wanted.filter(({ event }) => !event);
    const lacks = this.progress.flatMap(({ item, named }) =>
      "source" in item && named.size === 0 ? `no ${item.source.text}${this.on} names any ${item.sourceField}` : [],
    );
    if (unseen.length > 0) lacks.push(`no ${either(this.check.form.patterns)}${this.on} has ${worded(unseen, "or")}`);
    if (lacks.length === 0 && wanted.length > 0)
      return { verdict: "pass", observed: worded(wanted, "and") + this.on, evidence, samples };
    const what = lacks.join("; ") || "the check lists no value";
    if (this.check.otherwise === "fail") return { ...this.absent(what, this.dueSpan, evidence), samples };
    return { verdict: "not-observed", observed: what, evidence, samples };
  }
}

/** "marketCode MAIN, GEM or ETS": a field is named once for a run of its values. */
function worded(wanted: readonly Wanted[], joiner: "and" | "or"): string {
  const texts = wanted.map(({ field, text }, index) => {
    const name = `${field} `;
    return text.startsWith(name) && wanted[index - 1]?.text.startsWith(name) ? text.slice(name.length) : text;
  });
  return listed(texts, joiner, MOST_NAMED);
}

function valuesOf(event: Event, field: string): Scalar[] {
  return [event.fields[field] ?? []].flat();
}
