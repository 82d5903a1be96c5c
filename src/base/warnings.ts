import { grouped } from "./words.js";

/** Collects warnings. One that can come for every frame is worded once and counted. */
export class Warnings {
  private readonly entries = new Map<string, { text: string; times: number }>();

  add(text: string): void {
    if (!this.entries.has(text)) this.entries.set(text, { text, times: 1 });
  }

  /** `word` is called for the first of each `kind` only. */
  repeat(kind: string, word: () => string): void {
    const entry = this.entries.get(kind);
    if (entry) entry.times++;
    else this.entries.set(kind, { text: word(), times: 1 });
  }

  /** Each as it was first worded, with no count. */
  firsts(): string[] {
    return [...this.entries.values()].map(({ text }) => text);
  }

  list(): string[] {
    return [...this.entries.values()].map(({ text, times }) =>
      times === 1 ? text : `${text} (and ${grouped(times - 1)} more like it)`,
    );
  }
}
