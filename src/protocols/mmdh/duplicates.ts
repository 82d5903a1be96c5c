import { placeOf } from "../../base/place.js";
import { type Millis, SECOND } from "../../base/time.js";
import type { Moment } from "../../net/stream.js";
import type { EventSink } from "../events.js";
import type { Link } from "./link.js";

/** How long the input must go on after a refused second logon for a missing Logout or close to count. */
const DUE = 10 * SECOND;

interface Duplicate {
  first: Link | undefined;
  second: Link;
  at: Moment;
}

/** Follows each logon that was refused as a duplicate, until both of its connections have closed. */
export class Duplicates {
  private open: Duplicate[] = [];
  private readonly logouts = new WeakMap<Link, Moment>();

  constructor(private readonly sink: EventSink) {}

  add(second: Link, at: Moment): void {
    this.open.push({ first: second.request?.beside, second, at });
  }

  noteLogout(link: Link, at: Moment): void {
    this.logouts.set(link, at);
  }

  /** `end` is given when the input has ended there. */
  settle(end?: Millis): void {
    this.open = this.open.filter(({ first, second, at }) => {
      if (end === undefined && !(second.closure && first?.closure)) return true;
      const fields = {
        connection: second.number,
        logoutStatus: first?.logoutStatus ?? null,
        bothClosed: Boolean(first?.closure && second.closure),
        lasted: Math.max(0, ...[first, second].map((link) => (link?.closure?.at.time ?? end ?? at.time) - at.time)),
      };
      const early = end !== undefined && end - at.time < DUE ? "the input ends too soon afterwards" : undefined;
      const unseen = first
        ? first.logoutStatus === undefined
          ? first.doubt
          : undefined
        : "the input has no first connection that was logged on";
      const related = [first && this.logouts.get(first), first?.closure?.at, second.closure?.at].flatMap((each) =>
        each ? placeOf(each) : [],
      );
      this.sink.event({
        type: "duplicate-logon",
        time: at.time,
        fields,
        place: placeOf(at),
        related,
        doubt: unseen ?? early,
      });
      return false;
    });
  }
}
