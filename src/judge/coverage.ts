import type { Place } from "../base/place.js";
import { firstIndex } from "../base/ranges.js";
import { formatDuration, HOUR, MINUTE, type Millis } from "../base/time.js";
import type { Scalar } from "../base/values.js";
import type { Zone } from "../base/zone.js";
import type { BlindSpot, Fields } from "../protocols/events.js";

export interface Span {
  from: Millis;
  to: Millis;
}

/** One value of a check's `each` field. */
export interface Subject {
  field: string;
  value: Scalar;
}

/** Past this, the last grows to take in the rest, which can only leave more undecided. */
const MOST_BLIND_SPOTS = 10_000;

/** When the input as a whole, or one subject of it, was heard. */
export class Track {
  first = Infinity;
  last = -Infinity;
  readonly silences: Span[] = [];
  /** The first event of each minute, as evidence that the input was there. */
  readonly marks: { time: Millis; place: Place }[] = [];
  private nextMark = -Infinity;

  constructor(private readonly shortestSilence: Millis = Infinity) {}

  note(time: Millis, until: Millis, place: Place): void {
    if (time - this.last > this.shortestSilence && this.marks.length > 0)
      this.silences.push({ from: this.last, to: time });
    if (time < this.first) this.first = time;
    if (until > this.last) this.last = until;
    if (time < this.nextMark) return;
    this.marks.push({ time, place });
    this.nextMark = (Math.floor(time / MINUTE) + 1) * MINUTE;
  }
}

/** Knows which stretches of time the input can speak for. An absence means something only inside them. */
export class Coverage {
  private readonly whole: Track;
  private readonly tracks: Map<string, Map<Scalar, Track>>;
  /** Spots that hold only for now, while the input is still coming. */
  unsettled: readonly BlindSpot[] = [];
  /** The input was listened to until then, though it may have fallen silent. That can make a result overdue, but passes nothing. */
  listened: Millis = -Infinity;
  private readonly blindSpots: BlindSpot[] = [];

  /** `fields` are those that checks group by, and `heartbeat` is the protocol's. */
  constructor(
    fields: readonly string[],
    private readonly heartbeat: Millis,
    private readonly zone: Zone,
  ) {
    this.whole = new Track(heartbeat);
    this.tracks = new Map(fields.map((field) => [field, new Map()]));
  }

  /** From the first event to the last. */
  get span(): Span | undefined {
    return this.whole.marks.length > 0 ? { from: this.whole.first, to: this.whole.last } : undefined;
  }

  /** Those on which an event with these fields is to be noted. */
  tracksOf(fields: Fields, aside: boolean): Track[] {
    const tracks = aside ? [] : [this.whole];
    for (const field of this.tracks.keys()) {
      const value = fields[field];
      if (value !== undefined && !Array.isArray(value)) tracks.push(this.require(field, value as Scalar) as Track);
    }
    return tracks;
  }

  extendTo(time: Millis): void {
    if (this.span) this.whole.last = Math.max(this.whole.last, time);
  }

  require(field: string, value: Scalar): Track | undefined {
    const tracks = this.tracks.get(field);
    let track = tracks?.get(value);
    if (tracks && !track) {
      track = new Track(this.heartbeat);
      tracks.set(value, track);
    }
    return track;
  }

  blind(spot: BlindSpot): void {
    const last = this.blindSpots.length < MOST_BLIND_SPOTS ? undefined : this.blindSpots.pop();
    this.blindSpots.push(
      last ? { ...last, from: Math.min(last.from, spot.from), to: Math.max(last.to, spot.to), scope: {} } : spot,
    );
  }

  valuesOf(field: string): Scalar[] {
    return [...(this.tracks.get(field)?.keys() ?? [])];
  }

  /** Why "nothing forbidden happened in this span" cannot be said of the subject, or undefined if it can. */
  whyNotWatched(span: Span, silence: Millis, subject?: Subject): string | undefined {
    const slack = this.heartbeat;
    return (
      this.outside(span, slack, slack) ??
      (subject && this.outside(span, slack, slack, subject)) ??
      this.silent(span, silence, subject) ??
      this.whyBlind(span, subject)
    );
  }

  /**
   * Why "what was due in this span never came" cannot be said, or undefined if it can. A subject that falls silent
   * while the rest of the input goes on is no excuse; one that had not yet appeared is.
   */
  whyNotDue(span: Span, silence: Millis, subject?: Subject): string | undefined {
    if (span.to === Infinity && this.span) return this.outside({ ...span, to: span.from }, 0, Infinity) ?? this.ends();
    const waitedOut = this.listened >= span.to && span.to - this.whole.last <= silence && this.whole.last >= span.from;
    return (
      this.outside(span, 0, waitedOut ? Infinity : 0) ??
      (subject && this.outside(span, 1.5 * this.heartbeat, Infinity, subject)) ??
      this.silent(span, silence) ??
      this.whyBlind(span, subject)
    );
  }

  whyBlind(span: Span, subject?: Subject): string | undefined {
    const concerns = ({ scope }: BlindSpot): boolean =>
      !subject || (scope[subject.field] ?? subject.value) === subject.value;
    const spot = [...this.blindSpots, ...this.unsettled].find(
      (each) => each.from < span.to && each.to >= span.from && concerns(each),
    );
    if (spot?.to === Infinity) return spot.reason;
    return spot && `${spot.reason} (${this.clock(spot.from)} to ${this.clock(spot.to)})`;
  }

  /** Whether the subject was heard at all in the span. */
  touches(span: Span, subject?: Subject): boolean {
    const { first, last, silences } = this.trackOf(subject);
    return first < span.to && last >= span.from && !silences.some(({ from, to }) => from < span.from && to >= span.to);
  }

  /** Why the input has no part of the span at all, or undefined if it has. */
  whyApart(span: Span): string | undefined {
    if (this.touches(span)) return undefined;
    const { first, last } = this.whole;
    if (first > last) return this.outside(span, 0, 0);
    const sameDay = this.zone.date(first) === this.zone.date(span.from);
    const runs =
      sameDay && last - first < 24 * HOUR ? `${this.clock(first)} to ${this.clock(last)}` : this.zone.span(first, last);
    return this.silent(span, 0) ?? `the input runs ${runs}, outside this step's window`;
  }

  /** Frames near the two ends of the span, which show that the input was there. */
  marksIn(span: Span, subject?: Subject): Place[] {
    const { marks } = this.trackOf(subject);
    const first = firstIndex(marks, ({ time }) => time >= span.from);
    const last = firstIndex(marks, ({ time }) => time >= span.to) - 1;
    const indexes = first <= last ? [first, last] : [Math.max(0, last)];
    return [...new Set(indexes)].flatMap((index) => marks[index]?.place ?? []);
  }

  clock(time: Millis): string {
    return this.zone.clock(time);
  }

  private trackOf(subject?: Subject): Track {
    return subject ? (this.tracks.get(subject.field)?.get(subject.value) ?? new Track()) : this.whole;
  }

  private ends(): string {
    return `the input ends at ${this.clock(this.whole.last)}`;
  }

  /** An infinite edge asks for nothing. */
  private outside({ from, to }: Span, startSlack: Millis, endSlack: Millis, subject?: Subject): string | undefined {
    const { first, last } = this.trackOf(subject);
    const who = subject ? `${subject.field} ${subject.value}` : "the input";
    if (first > last) return subject ? `${who} is not in the input` : "the input has none of this protocol's traffic";
    const at = (time: Millis, beside: Millis): string =>
      this.zone.date(time) === this.zone.date(beside) ? this.clock(time) : this.zone.full(time);
    if (first > to && to > from) return `${who} starts later, at ${at(first, to)}`;
    if (Number.isFinite(from) && first > from + startSlack)
      return `${who} starts at ${at(first, from)}, after ${this.clock(from)}`;
    if (Number.isFinite(to) && last < to - endSlack) return `${who} ends at ${at(last, to)}, before ${this.clock(to)}`;
    if (last < from)
      return subject && endSlack === Infinity
        ? undefined
        : `${who} ends at ${at(last, from)}, before ${this.clock(from)}`;
    return undefined;
  }

  private silent(span: Span, limit: Millis, subject?: Subject): string | undefined {
    const silence = this.trackOf(subject).silences.find(({ from, to }) => {
      const overlap = Math.min(to, span.to) - Math.max(from, span.from);
      return to - from > limit && (overlap > limit || (from < span.from && to >= span.to));
    });
    if (!silence) return undefined;
    const who = subject ? `${subject.field} ${subject.value}` : "the input";
    return `${who} is silent for ${formatDuration(silence.to - silence.from)} from ${this.clock(silence.from)}`;
  }
}
