import { type Place, placeOf } from "../../base/place.js";
import { formatDuration, isoTime, type Millis } from "../../base/time.js";
import { listed } from "../../base/words.js";
import type { Event } from "../events.js";
import type { Row } from "../protocol.js";
import type { Ledger } from "./ledger.js";
import type { AuditResult, QuoteBook } from "./quote-book.js";

interface Failover {
  time: Millis;
  place: Place;
  lastZero: Place | undefined;
  /** Why it is unknown what was owed, or what came. */
  owedUnknown: string | undefined;
  sentUnknown: string | undefined;
}

/** How a line stands when the input ends. */
export interface Ending {
  time: Millis;
  /** Whether gaps are open from before the failover, and from after it. */
  gapsBefore: boolean;
  gapsAfter: boolean;
  /** Why one of them may be our own loss. */
  ourLoss: string | undefined;
}

const NAMED_IN_A_SENTENCE = 5;

/** Reports the outcome of each of one line's zero-quote audits. */
export class FailoverReport {
  /** The latest failover, for the table of lines. */
  summary: Row = { failoverAt: null, zeroQuotesOwed: null, zeroQuotesReceived: null };
  private current: Failover | undefined;

  constructor(
    private readonly line: number,
    private readonly book: QuoteBook,
    private readonly ledger: Ledger,
  ) {}

  /** When the audit that has yet to be reported began. */
  get openSince(): Millis | undefined {
    return this.current?.time;
  }

  /** `sawQuotes` is false if the input cannot tell which quotes were live. */
  begin(epoch: number, time: Millis, place: Place, sawQuotes: boolean, outage: Millis): void {
    this.settle();
    this.book.beginAudit(epoch);
    const hole = outage > this.ledger.settings.failoverOutage;
    const stale = hole
      ? `the line was silent for ${formatDuration(outage)} before the reset, so quotes may have changed unseen`
      : undefined;
    const owedUnknown = sawQuotes ? stale : "the input has no quote from before the failover";
    this.current = { time, place, lastZero: undefined, owedUnknown, sentUnknown: undefined };
  }

  noteZeroQuotes(block: Place): void {
    if (this.current) this.current.lastZero = placeOf(block);
  }

  /** Part of the line's traffic could not be read, and may have held zero quotes. */
  noteUnread(reason: string): void {
    if (this.current) this.current.sentUnknown ??= reason;
  }

  /** `end` is given when the input has ended there. */
  settle(end?: Ending): void {
    const { book, current, ledger, line } = this;
    if (!current) return;
    const result = book.auditResult();
    book.endAudit();
    this.current = undefined;
    for (const quote of result.standing) ledger.standingQuotes.add(() => ({ line, ...quote }));
    ledger.sink.event(this.eventOf(current, result, end));
    const { owed, received } = result;
    this.summary = { failoverAt: isoTime(current.place), zeroQuotesOwed: owed, zeroQuotesReceived: received };
  }

  /** What `settle` would say if the input ended so, once the zero quotes are past their time. */
  overdue(end: Ending): Event | undefined {
    const { book, current, ledger } = this;
    const due = current && end.time - current.time >= ledger.settings.zeroQuoteTime;
    return due ? this.eventOf(current, book.auditResult(), end) : undefined;
  }

  private eventOf(failover: Failover, result: AuditResult, end: Ending | undefined): Event {
    const { owed, received, requoted, quotedSinceGap, standing } = result;
    const missing = owed - received;
    const shown = standing
      .slice(0, NAMED_IN_A_SENTENCE)
      .map((each) => `${each.series} from ${each.participant}${each.requoted ? " (it quoted again without one)" : ""}`);
    if (missing > shown.length) shown.push(`${missing - shown.length} more`);
    const length = (end?.time ?? Infinity) - failover.time;
    const mayYetCome = length < this.ledger.settings.zeroQuoteTime && (requoted === 0 || end?.gapsAfter);
    const early = mayYetCome ? `the input ends ${formatDuration(length)} after the reset` : undefined;
    const hidden =
      end?.gapsBefore && quotedSinceGap === 0
        ? "an unfilled gap before the failover may have held its cancellation"
        : undefined;
    const untracked = this.book.overflowed
      ? "the line carries more than 6 participant codes besides A to Z"
      : undefined;
    const unread = failover.sentUnknown ?? end?.ourLoss;
    return {
      type: "zero-quotes",
      time: failover.time,
      fields: { line: this.line, owed, received, missing, standing: listed(shown) },
      place: failover.lastZero ?? failover.place,
      doubt: failover.owedUnknown ?? (missing > 0 ? (unread ?? early ?? hidden) : untracked),
    };
  }
}
