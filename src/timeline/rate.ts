import type { Millis } from "../base/time.js";

export const MOST_PERIODS = 120;

/** Messages by period of time. When the periods would be too many, they double. */
export class Rate {
  /** The first period's number, counted from 1970. */
  first = Number.NaN;
  counts: number[] = [];

  constructor(public length: Millis) {}

  add(time: Millis, messages: number): void {
    let at = Math.floor(time / this.length) - this.first;
    if (!(at >= 0 && at < this.counts.length)) at = this.extendTo(time);
    this.counts[at] = (this.counts[at] as number) + messages;
  }

  /** Returns the index of the time's period. */
  private extendTo(time: Millis): number {
    for (; ; this.double()) {
      const { counts } = this;
      const period = Math.floor(time / this.length);
      if (counts.length === 0) this.first = period;
      const at = period - this.first;
      if (Math.max(at + 1, counts.length) - Math.min(at, 0) > MOST_PERIODS) continue;
      while (counts.length <= at) counts.push(0);
      for (; this.first > period; this.first--) counts.unshift(0);
      return Math.max(at, 0);
    }
  }

  private double(): void {
    const { counts, first } = this;
    this.length *= 2;
    this.first = Math.floor(first / 2);
    this.counts = [];
    counts.forEach((count, index) => {
      const at = Math.floor((first + index) / 2) - this.first;
      this.counts[at] = (this.counts[at] ?? 0) + count;
    });
  }
}
