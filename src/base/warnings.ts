import { counted, grouped } from "./words.js";

const MOST_KINDS = 1000;

/** Collects warnings. One that can come for every frame is worded once and counted. */
export class Warnings {
  private readonly entries = new Map<string, { text: string; times: number }>();
  private unlisted = 0;

  add(text: string): void {
    if (!this.entries.has(text)) this.repeat(text, () => text);
  }

  /** `word` is called for the first of each `kind` only. */
  repeat(kind: string, word: () => string): void {
    const entry = this.entries.get(kind);
    if (entry) entry.times++;
    else if (this.entries.size < MOST_KINDS) this.entries.set(kind, { text: word(), times: 1 });
    else this.unlisted++;
  }

  /** Each as it was first worded, with no count. */
  firsts(): string[] {
    return [...this.entries.values()].map(({ text }) => text);
  }

  list(): string[] {
    const texts = [...this.entries.values()].map(({ text, times }) =>
      times === 1 ? text : `${text} (and ${grouped(times - 1)} more like it)`,
    );
    if (this.unlisted > 0) texts.push(`${counted(this.unlisted, "more warning is", "more warnings are")} not listed`);
    return texts;
  }
}
