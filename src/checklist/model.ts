import type { Millis } from "../base/time.js";
import type { Scalar, Value, ValueType } from "../base/values.js";
import type { Spot } from "../base/yaml/yaml-file.js";
import type { Zone } from "../base/zone.js";
import type { Protocol } from "../protocols/protocol.js";

/** A checklist ready to judge: on one date, for one role, with its settings and shared checks filled in. */
export interface Checklist {
  id: string;
  title: string;
  source: string | undefined;
  protocolId: string;
  protocol: Protocol;
  date: string | undefined;
  zone: Zone;
  /** The path of the answer sheet's layout. */
  layout: string;
  drafts: Readonly<Record<string, string>>;
  role: string | undefined;
  sections: readonly { id: string; title: string }[];
  settings: ReadonlyMap<string, Setting>;
  steps: readonly Step[];
}

export interface Setting {
  type: ValueType;
  about: string;
  value: Value | undefined;
  origin: "default" | "site file" | "--set";
}

export interface Step {
  id: string;
  title: string;
  section: string | undefined;
  /** False for another role's step. */
  applies: boolean;
  actionBy: string | undefined;
  description: string | undefined;
  expected: string | undefined;
  reading: string | undefined;
  window: Window;
  checks: readonly Check[];
  /** The step that is its alternative: if only that one was taken, this one does not apply. */
  instead: string | undefined;
  ask: string | undefined;
  boxes: readonly string[];
  /** The boxes that pass when the operator ticks them. */
  passes: readonly string[];
  /** For each box, the settings that the operator gives by ticking it. */
  sets: Readonly<Record<string, Readonly<Record<string, string>>>>;
  rehearse: Cue | undefined;
}

/** What the exchange's side does in a step when certsheet plays it. */
export interface Cue {
  act: string;
  /** Infinite in a script with no timetable. */
  at: Millis;
  values: Readonly<Record<string, string>>;
  spot: Spot;
}

/** From `from` to before `to`; both are infinite in a script with no timetable. */
export interface Window {
  from: Millis;
  to: Millis;
  tolerance: Millis;
}

/** A field of an earlier event that a pattern named with `as`. */
export interface Carried {
  alias: string;
  field: string;
  plus: number;
}

export type Operand = { value: Scalar } | Carried;

export interface Test {
  field: string;
  operator: "is" | "not" | "min" | "max";
  operands: readonly Operand[];
  /** "seq 1", for messages. */
  text: string;
}

export interface Pattern {
  types: readonly string[];
  /** Which events it is about. */
  tests: readonly Test[];
  /** What such an event must then satisfy. */
  must: readonly Test[];
  alias: string | undefined;
  /** For messages: "quote", and "quote from the DR site". */
  noun: string;
  text: string;
}

/** The values that a field must take: listed, or those that a field of other events takes. */
export type CoverItem =
  | { field: string; tests: readonly Test[] }
  | { field: string; source: Pattern; sourceField: string; except: readonly Scalar[] };

export type Form =
  | { kind: "expect"; sequence: readonly Pattern[]; never: readonly Pattern[]; afterwards: Millis | undefined }
  | { kind: "rule"; never: readonly Pattern[]; every: readonly Pattern[]; until: readonly Pattern[]; veto: boolean }
  | { kind: "throughout"; patterns: readonly Pattern[] }
  | { kind: "count"; patterns: readonly Pattern[]; atLeast: number; atMost: number }
  | { kind: "cover"; patterns: readonly Pattern[]; items: readonly CoverItem[] };

export interface Check<F extends Form = Form> {
  id: string;
  title: string;
  expected: string;
  form: F;
  window: Window;
  /** Judged apart for each value of `field`. With `some`, one passing value is enough. */
  group: { field: string; some: boolean; except: readonly Scalar[] } | undefined;
  given: readonly Pattern[];
  when: readonly Pattern[];
  triggers: "every" | "first" | "last" | "any";
  after: Millis;
  within: Millis | undefined;
  silence: Millis;
  optional: boolean;
  partial: boolean;
  otherwise: "fail" | "not-observed";
  answer: Operand | undefined;
  /** The box for each value that the answer may take. */
  labels: Readonly<Record<string, string>>;
  /** Settings that it needs and that have no value. */
  missing: readonly string[];
}
