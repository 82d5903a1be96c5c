import type { Place } from "../../base/place.js";
import type { Millis } from "../../base/time.js";

/** Sequence numbers from `first` to before `end`. */
export interface Span {
  first: number;
  end: number;
}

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
    const taken: Span[] = [];
    this.missing = this.missing.flatMap((span) => {
      const [first, end] = [Math.max(span.first, supplied.first), Math.min(span.end, supplied.end)];
      if (first >= end) return [span];
      taken.push({ first, end });
      return [
        { first: span.first, end: first },
        { first: end, end: span.end },
      ].filter((rest) => rest.first < rest.end);
    });
    return taken;
  }
}
