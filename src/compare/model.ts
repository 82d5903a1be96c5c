import type { Evidence } from "../base/place.js";
import type { Millis } from "../base/time.js";
import type { Scalar } from "../base/values.js";
import type { Context, Message, Receiver, Tables } from "../protocols/protocol.js";
import type { Notation } from "./notation.js";

/** A value as the handler wrote it. A number stays text, so that no digit is lost. */
export type Cell = string | null | Cell[] | { [key: string]: Cell };

export interface ExportRow {
  line: number;
  /** By the export's headers. Undefined where a JSON record lacks the key. */
  cells: (Cell | undefined)[];
}

/** A handler's export, whatever its form on disk. */
export interface Export {
  file: string;
  /** Of the file as it was read. */
  bytes: number;
  sha256: string;
  headers: string[];
  rows: ExportRow[];
  notation: Notation;
}

export interface Cause {
  kind: "scale" | "null" | "implicit-deletion" | "sign" | "overflow" | "rounding" | "stale" | "depth" | "other-message";
  text: string;
}

export interface Mismatch {
  field: string;
  ours: string | null;
  theirs: string | null;
  cause: Cause | null;
}

/**
 * What a compared thing is in a checklist's terms: an event that a check may ask for, or a frame that may be a step's
 * evidence.
 */
export type Topic = { event: string; fields: Readonly<Record<string, Scalar>>; time?: Millis } | { place: Evidence };

/** A message, a book's level or an order that was held against the wire. */
export interface Item {
  where: string;
  /** In the export; undefined for what the export lacks. */
  line: number | undefined;
  place: Evidence | undefined;
  topics: readonly Topic[];
  /** How many values were compared. */
  values: number;
  mismatches: readonly Mismatch[];
}

/** A row of the export that the input can neither confirm nor refute. */
export interface Unmatched {
  line: number;
  why: string;
}

export interface Outcome {
  items: Item[];
  unmatched: Unmatched[];
  /** The headers under which something was matched or compared. */
  used: Set<string>;
  /** What else was left out. */
  notes: string[];
}

/** One export, read one way, being held against the traffic. */
export interface Trial {
  receivers: Receiver[];
  /** The input has ended at `end`. */
  finish?(end: Millis): void;
  /** `tables` are the protocol's observer's. */
  outcome(tables: Tables): Outcome;
}

/** A way to read an export. */
export interface Reading {
  kind: "messages" | "books" | "orders";
  protocol: "mmdh" | "opra" | "fix";
  /** How many of these headers it knows; 0 if one that it needs is not among them. */
  fit(headers: readonly string[]): number;
  start(source: Export, context: Context): Trial;
}

export interface Difference extends Mismatch {
  where: string;
  /** In the export. */
  line: number | null;
  evidence: Evidence | null;
}

/** What `compare --json` prints for each export. */
export interface Comparison {
  file: string;
  kind: Reading["kind"];
  protocol: Reading["protocol"];
  verdict: "pass" | "fail" | "incomplete";
  rows: number;
  /** Messages, book entries or orders. */
  compared: number;
  values: number;
  differenceCount: number;
  /** The first of them. */
  differences: Difference[];
  unmatchedCount: number;
  unmatched: Unmatched[];
  columns: { compared: string[]; ignored: string[] };
  notes: string[];
}

export function placeOfMessage({ file, frame, line, time }: Message): Evidence {
  return frame === undefined
    ? { file, line: Number(line), time: time ?? undefined }
    : { file, frame, time: time ?? undefined };
}
