import type { Place } from "../base/place.js";
import type { Millis } from "../base/time.js";
import type { Scalar, Value, ValueType } from "../base/values.js";

/** A field that is undefined could not be told from the input. They never change once they have been sent. */
export type Fields = Readonly<Record<string, Value | undefined>>;

/** Something that a protocol saw. Plain data, so that it can cross between threads. */
export interface Event {
  type: string;
  time: Millis;
  fields: Fields;
  place: Place;
  /** A tally stands for `count` messages, of which `time` and `place` give the first and `until` the last. */
  count?: number;
  until?: Millis;
  /** Further frames that bear on it. */
  related?: readonly Place[];
  /** Why the input cannot settle this event. A doubtful event neither passes nor fails a check. */
  doubt?: string;
  /** The doubt is for want of a setting or of a person's word, and not of input. */
  pending?: boolean;
  /** The message itself, for a test book that has to show what covered each item. */
  sample?: Readonly<Record<string, Scalar>>;
}

export interface FieldType {
  type: ValueType;
  about: string;
  /** Why the field may be undefined, and what the user can do about it. */
  unknown?: string;
  /** How a pattern that asks for this one value is worded after its noun, in place of "with site dr". */
  say?(value: Scalar): string;
  /** What an event with this one value is called, in place of the type's noun. */
  call?(value: Scalar): string;
}

export const number = (about: string): FieldType => ({ type: "number", about });
export const boolean = (about: string): FieldType => ({ type: "boolean", about });
export const duration = (about: string): FieldType => ({ type: "duration", about });
export const text = (about: string): FieldType => ({ type: "text", about });

export interface EventType {
  about: string;
  /** What one is called in a sentence: "3 gaps". */
  noun: string;
  fields: Readonly<Record<string, FieldType>>;
  /** An outcome: it is sent when it is known, which may be at the end of the input, with the time at which it began. */
  late?: boolean;
  /** It comes by another path than the feed, so it does not show that the input has the feed. */
  aside?: boolean;
  /** Whoever watches live is told of it at once. */
  news?: boolean;
  /** What was seen, for a check's "observed". */
  describe(fields: Fields): string;
  /** What was owed, where the event knows better than a checklist can. */
  owed?(fields: Fields): string;
}

export type Vocabulary = Readonly<Record<string, EventType>>;

/** A stretch in which the input may have missed something. No check passes or fails on an absence there. */
export interface BlindSpot {
  from: Millis;
  to: Millis;
  /** What it is limited to, such as { line: 4 }. */
  scope: Readonly<Record<string, Scalar>>;
  reason: string;
  place?: Place;
}

/** Where a protocol sends what it sees. */
export interface EventSink {
  /** Events may come in any order between two calls of `advance`. Those of equal time keep their order. */
  event(event: Event): void;
  /** Every event before `time` has been sent, late ones excepted. */
  advance(time: Millis): void;
  blind(spot: BlindSpot): void;
  /** Makes checks with `each: field` cover this value even if no event ever carries it. */
  require(field: string, value: Scalar): void;
}

/** For a reader that wants a protocol's state, and no verdicts. */
export const NO_SINK: EventSink = { event() {}, advance() {}, blind() {}, require() {} };
