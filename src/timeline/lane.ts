import { type Evidence, evidenceOf, type Place } from "../base/place.js";
import { isoOf, type Millis, SECOND } from "../base/time.js";
import { Rate } from "./rate.js";

/** Worst first. */
export const MARK_KINDS = [
  "gap",
  "drop",
  "outage",
  "filled-gap",
  "reset",
  "move",
  "recovery",
  "logon",
  "note",
] as const;
export type MarkKind = (typeof MARK_KINDS)[number];

/** Something that happened on a lane. Where there are too many, neighbours of one kind become one with their count. */
export interface Mark {
  kind: MarkKind;
  from: string;
  /** Null for an instant. */
  to: string | null;
  count: number;
  /** Of the first. */
  text: string;
  evidence: Evidence | null;
}

/** A line, a connection or a session in a result. Its times are its own, so lanes of several runs may be put together. */
export interface Lane {
  name: string;
  detail: string | null;
  from: string;
  to: string;
  messages: number;
  /** The messages in each period of `seconds`, from `from` on. */
  rate: { from: string; seconds: number; counts: number[] };
  marks: Mark[];
}

export const MOST_MARKS_OF_A_KIND = 24;

export interface Happening {
  kind: MarkKind;
  from: Millis;
  to?: Millis;
  /** Called only if it is shown. */
  text(): string;
  place?: Place;
}

interface Cluster {
  /** The earliest, which speaks for them all. */
  first: Happening;
  to: Millis;
  count: number;
}

/** Happenings of one kind, by period of time. When they would be too many, the periods double. */
class Clusters {
  readonly values = new Map<number, Cluster>();
  private length: Millis = 1;

  add(happening: Happening): void {
    this.put(happening.from, { first: happening, to: happening.to ?? happening.from, count: 1 });
    while (this.values.size > MOST_MARKS_OF_A_KIND) {
      const old = [...this.values].map(([index, value]) => [index * this.length, value] as const);
      this.values.clear();
      this.length *= 2;
      for (const [time, value] of old) this.put(time, value);
    }
  }

  private put(time: Millis, cluster: Cluster): void {
    const index = Math.floor(time / this.length);
    const known = this.values.get(index);
    if (!known) {
      this.values.set(index, cluster);
      return;
    }
    if (cluster.first.from < known.first.from) known.first = cluster.first;
    known.to = Math.max(known.to, cluster.to);
    known.count += cluster.count;
  }
}

/** A lane being recorded, in memory that does not grow with what happens on it. */
export class Track {
  detail: string | null = null;
  from: Millis = Infinity;
  to: Millis = -Infinity;
  private readonly rate: Rate;
  private readonly marks = new Map<MarkKind, Clusters>();

  /** `period` is the finest that messages are counted in. */
  constructor(
    public name: string,
    period: Millis = 5 * SECOND,
  ) {
    this.rate = new Rate(period);
  }

  /** The lane is there at this time. */
  reach(time: Millis): void {
    if (time < this.from || time > this.to) this.count(time, 0);
  }

  count(time: Millis, messages: number): void {
    if (time < this.from) this.from = time;
    if (time > this.to) this.to = time;
    this.rate.add(time, messages);
  }

  mark(happening: Happening): void {
    let marks = this.marks.get(happening.kind);
    if (!marks) {
      marks = new Clusters();
      this.marks.set(happening.kind, marks);
    }
    marks.add(happening);
  }

  /** `more` are shown on it, but not kept: what is known only as things stand. */
  lane(more: readonly Happening[] = []): Lane {
    const extra = new Track("");
    for (const happening of more) extra.mark(happening);
    const clusters = [...this.marks.values(), ...extra.marks.values()].flatMap(({ values }) => [...values.values()]);
    clusters.sort((a, b) => a.first.from - b.first.from);
    if (this.from > this.to) for (const { first } of clusters) this.reach(first.from);
    const { length, first, counts } = this.rate;
    return {
      ...{ name: this.name, detail: this.detail, from: isoOf(this.from), to: isoOf(this.to) },
      messages: counts.reduce((sum, count) => sum + count, 0),
      rate: { from: isoOf(first * length), seconds: length / SECOND, counts: [...counts] },
      marks: clusters.map(({ first: { kind, from, text, place }, to, count }) => ({
        ...{ kind, from: isoOf(from), to: to <= from ? null : isoOf(to), count, text: text() },
        evidence: place ? evidenceOf(place) : null,
      })),
    };
  }
}
