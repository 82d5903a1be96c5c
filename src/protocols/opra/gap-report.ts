import { describePlace, type Place } from "../../base/place.js";
import { formatRange } from "../../base/ranges.js";
import { formatDuration, isoTime, type Millis, millisOf, SECOND } from "../../base/time.js";
import { grouped, listed } from "../../base/words.js";
import type { Event } from "../events.js";
import type { Row } from "../protocol.js";
import { type Span, sizeOf } from "../spans.js";
import { LAST_NUMBER } from "./codes.js";
import type { Epoch } from "./epoch.js";
import type { Gap } from "./gap.js";
import type { Ledger } from "./ledger.js";

/** A line that is silent for longer has missed a Line Integrity message (section 6.06.8). */
const HEALTHY_SILENCE = 11 * SECOND;
export const MOST_FOLLOWED = 50_000;
const CUT = "the capture's snap length cut its blocks";

/** Reports one line's gaps, to the judge and in the table of gaps. */
export class GapReport {
  open = 0;
  total = 0;
  /** The first and the latest of the blocks that a snap length cut and that no gap has accounted for yet. */
  private cuts: { first: Place; last: Millis } | undefined;
  private readonly cutGaps = new WeakSet<Gap>();

  constructor(
    private readonly line: number,
    private readonly ledger: Ledger,
  ) {}

  noteCut(place: Place): void {
    this.cuts = { first: this.cuts?.first ?? place, last: millisOf(place) };
  }

  opened(gap: Gap, epoch: Epoch): void {
    this.open++;
    if (++this.ledger.followedGaps > MOST_FOLLOWED) this.letGo(epoch, gap.time);
    this.total++;
    if (this.cuts && this.cuts.last >= gap.since - this.ledger.settings.streamLag) this.cutGaps.add(gap);
    if (this.cuts && this.cuts.last <= gap.time) this.cuts = undefined;
    const fields = { line: this.line, from: gap.first, to: gap.end - 1 };
    this.ledger.sink.event({ type: "gap-opened", time: gap.time, fields, place: gap.place });
  }

  filled(gap: Gap, epoch: Epoch): void {
    this.open--;
    this.ledger.followedGaps--;
    this.report(gap, epoch, undefined);
  }

  /** The input ended at `end` with the gap open; or, given `early`, the gap was let go then. */
  unfilled(gap: Gap, epoch: Epoch, end: Millis, early?: string): void {
    const { settings, sink } = this.ledger;
    const ours = this.whyOurs(gap);
    const tooSoon = end - gap.time < settings.retransmissionTime;
    const ends = (): string =>
      `the input ends ${formatDuration(end - gap.time)} later, before a retransmission was due`;
    this.report(gap, epoch, ours ?? (tooSoon ? (early ?? ends()) : undefined));
    if (!ours && gap.time - gap.since <= HEALTHY_SILENCE) return;
    // The gap counts where it came to light, but its messages may have been sent at any time in the silence before.
    const reason = ours ?? `line ${this.line} lost messages in a silence of ${formatDuration(gap.time - gap.since)}`;
    sink.blind({ from: gap.since, to: gap.time, scope: { line: this.line }, reason, place: gap.place });
  }

  /** What `unfilled` would say at `now`, if that is in no doubt. */
  overdue(gap: Gap, epoch: Epoch, now: Millis): Event | undefined {
    const due = now - gap.time >= this.ledger.settings.retransmissionTime && !this.whyOurs(gap);
    return due ? this.eventOf(gap, epoch, undefined) : undefined;
  }

  /** Cut blocks after the last whole one leave no gap to show for them. */
  finish(lastWhole: Millis): void {
    if (!this.cuts || this.cuts.last <= lastWhole + this.ledger.settings.streamLag) return;
    const { first, last } = this.cuts;
    const from = Math.max(lastWhole, millisOf(first));
    this.ledger.sink.blind({ from, to: last, scope: { line: this.line }, reason: CUT, place: first });
  }

  /** Keeps memory bounded: the older half of a numbering's open gaps are settled as they stand. */
  private letGo(epoch: Epoch, now: Millis): void {
    const why = `over ${grouped(MOST_FOLLOWED)} gaps were open at once`;
    this.ledger.warnings.add(`${why}, so the oldest were taken as unfilled, whatever came later`);
    const oldest = epoch.gaps.splice(0, epoch.gaps.length >> 1);
    this.ledger.followedGaps -= oldest.length;
    for (const gap of oldest) this.unfilled(gap, epoch, now, `${why} before its retransmission was due`);
  }

  private whyOurs(gap: Gap): string | undefined {
    return this.cutGaps.has(gap) ? CUT : this.ledger.whyOurLoss(gap.since, gap.time);
  }

  private eventOf(gap: Gap, epoch: Epoch, doubt: string | undefined): Event {
    const { line } = this;
    const { filledBy, place } = gap;
    const afterReset = epoch.start === 1 && (epoch.kind === "failover" || epoch.kind === "rollover");
    const offset = afterReset && epoch.opener.version === 6 ? LAST_NUMBER[6] : undefined;
    const fields = {
      line,
      from: gap.first,
      to: gap.end - 1,
      filled: filledBy !== undefined,
      filledBy: filledBy ? (filledBy.retransmitted ? "retransmission" : "late copy") : null,
      filledAfter: filledBy ? Math.max(0, millisOf(filledBy) - gap.time) : null,
      missing: sizeOf(gap.missing),
      request: filledBy ? null : ranges(gap.missing, 0),
      requestWithOffset: filledBy || offset === undefined ? null : ranges(gap.missing, offset),
    };
    return { type: "gap", time: gap.time, fields, place, related: filledBy && [filledBy], doubt };
  }

  private report(gap: Gap, epoch: Epoch, doubt: string | undefined): void {
    const { ledger } = this;
    const { filledBy, place } = gap;
    const event = this.eventOf(gap, epoch, doubt);
    const fields = event.fields as Row;
    ledger.sink.event(event);
    (filledBy ? ledger.filledGaps : ledger.unfilledGaps).add(() => ({
      ...fields,
      filledAfter: fields.filledAfter === null ? null : Number((Number(fields.filledAfter) / SECOND).toFixed(3)),
      size: gap.end - gap.first,
      openedAt: isoTime(place),
      filledAt: filledBy ? isoTime(filledBy) : null,
      evidence: filledBy ? `${describePlace(place)}; ${describePlace(filledBy)}` : describePlace(place),
      note: doubt ?? null,
    }));
  }
}

function ranges(spans: readonly Span[], offset: number): string {
  return listed(
    spans.map(({ first, end }) => formatRange(first + offset, end - 1 + offset)),
    "and",
    20,
  );
}
