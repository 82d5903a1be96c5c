import type { Place } from "../../base/place.js";
import type { Millis } from "../../base/time.js";
import { type Span, strikeOut } from "../spans.js";

/** Sequence numbers that neither stream brought in time. */
export class Gap implements Span {
  /** What is still missing, in order. */
  missing: Span[];
  /** The block that brought the last of it. */
  filledBy: (Place & { retransmitted: boolean }) | undefined;

  constructor(
    readonly first: number,
    readonly end: number,
    /** When the line was last heard before it. */
    readonly since: Millis,
    /** When a later number showed it, and in which frame. */
    readonly time: Millis,
    readonly place: Place,
  ) {
    this.missing = [{ first, end }];
  }

  /** Strikes out the numbers of `supplied`, and returns those that were missing. */
  supply(supplied: Span): Span[] {
    const { left, taken } = strikeOut(this.missing, supplied);
    this.missing = left;
    return taken;
  }
}
