import type { Place } from "../base/place.js";
import type { Millis } from "../base/time.js";

/** What a protocol sees of TCP. */

/** Side 0 opened the connection, or sent the first segment seen if the capture missed the opening. */
export type Side = 0 | 1;

export interface Moment extends Place {
  time: Millis;
}

/** Bytes in stream order, as bytes[start..end]. They are valid only during the call. */
export interface Chunk extends Moment {
  bytes: Buffer;
  start: number;
  end: number;
}

export interface Connection {
  /** "192.0.2.1:55000" or "[2001:db8::1]:55000", by side. */
  readonly ends: readonly [string, string];
  /** Whether the capture has its opening, so that side 0 is the client and no byte came before. */
  readonly fromStart: boolean;
  readonly first: Moment;
  /** How often each side has closed its receive window. */
  readonly zeroWindows: readonly [number, number];
}

export interface Ending extends Moment {
  /**
   * "reused": the end was not seen, and the same ports opened again or the table of connections was full.
   * "unanswered": a SYN had no reply.
   */
  how: "fin" | "reset" | "refused" | "unanswered" | "reused";
  by: Side;
  /** The capture may have missed an earlier FIN from the other side. */
  unsure: boolean;
}

export interface StreamHandler {
  /** True once the content is recognised, false once it is known to be another protocol's; then calls stop. */
  claimed: boolean | undefined;
  data(side: Side, chunk: Chunk): void;
  /** `side` sent bytes that are not in the capture, at some time from `since` to `shownBy`. */
  loss(side: Side, bytes: number, since: Millis, shownBy: Moment): void;
  /** The first FIN or RST. The other side's bytes may still follow. */
  end(ending: Ending): void;
}

export function momentOf({ file, frame, seconds, nanos, time, inLog }: Moment): Moment {
  return { file, frame, seconds, nanos, time, inLog };
}

export function otherSide(side: Side): Side {
  return side === 0 ? 1 : 0;
}

export function portOf(end: string): string {
  return end.slice(end.lastIndexOf(":") + 1);
}
