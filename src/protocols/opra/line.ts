import { describePlace, type Place, placeOf } from "../../base/place.js";
import { isoTime, type Millis } from "../../base/time.js";
import { counted } from "../../base/words.js";
import type { Event, Fields } from "../events.js";
import type { Row } from "../protocol.js";
import { BLOCK_HEADER, type Block, warnOfUnreadMessage } from "./block.js";
import { CONTROL, LAST_SALE, LONG_QUOTE, OPEN_INTEREST, RESET, SHORT_QUOTE, TRADING_HALTED } from "./codes.js";
import type { Epoch } from "./epoch.js";
import { type Ending, FailoverReport } from "./failover-report.js";
import type { Gap } from "./gap.js";
import { GapReport } from "./gap-report.js";
import type { Lane } from "./kernel/lane.js";
import { ANSWER_MARK, Slot, Tallied } from "./kernel/layout.js";
import { messageLength } from "./layouts.js";
import type { Ledger } from "./ledger.js";
import { LineHealth } from "./line-health.js";
import { SITES, type Site } from "./plan.js";
import { QuoteBook } from "./quote-book.js";
import { type SequenceListener, Sequencer } from "./sequencer.js";
import { Tallies } from "./tallies.js";

const MOST_AWAITED = 50;

export interface Awaited {
  /** The open gaps; of very many, the oldest and the latest. */
  gaps: readonly Gap[];
  openGaps: number;
  zeroQuotes: { resetAt: Millis; unanswered: number } | undefined;
}

/** One multicast line: turns its blocks, once they are in order, into events. Lines share no state. */
export class Line implements SequenceListener {
  /** Whether a live stream was seen. A line that is heard only in retransmissions is not judged. */
  carried = false;
  /** Whether the kernel may take its routine blocks. */
  steady = false;
  readonly health: LineHealth;
  private readonly sequencer: Sequencer;
  private readonly book: QuoteBook;
  private readonly tallies: Tallies;
  private readonly gaps: GapReport;
  private readonly failovers: FailoverReport;
  /** The time of the latest event. It never goes back, so events keep the order of their sequence numbers. */
  private clock: Millis = -Infinity;
  private site: Site | undefined;
  private readonly sites: string[] = [];
  private sawStartOfDay = false;
  private first: Place | undefined;
  private readonly last = { seconds: 0, nanos: 0 };
  private readonly counts = { messages: 0, resets: 0, retransmitted: 0, bad: 0 };

  constructor(
    readonly line: number,
    private readonly ledger: Ledger,
    readonly lane: Lane,
  ) {
    this.book = new QuoteBook(lane);
    this.sequencer = new Sequencer(this, ledger.settings.streamLag);
    this.health = new LineHealth(line, ledger);
    this.tallies = new Tallies(line, ledger.sink, lane);
    this.gaps = new GapReport(line, ledger);
    this.failovers = new FailoverReport(line, this.book, ledger);
  }

  accept(block: Block): void {
    const { sequencer } = this;
    this.collect();
    if (!block.retransmitted) this.health.hear(block);
    sequencer.accept(block);
    this.lend();
    if (!sequencer.numbering.steppedBack) return;
    sequencer.numbering.steppedBack = false;
    this.warn("stepped back", block, `went back to sequence ${block.seq} with no reset; the block was taken as a copy`);
  }

  /** The kernel has taken the last zero quote that was owed. */
  audited(): void {
    this.collect();
    this.failovers.settle();
  }

  get complete(): boolean {
    return this.gaps.open === 0;
  }

  noteBadBlock(): void {
    this.counts.bad++;
  }

  noteCutBlock(block: Block): void {
    this.gaps.noteCut(placeOf(block));
    this.failovers.noteUnread("the capture's snap length cut blocks after the reset");
  }

  /** Lets time pass, and returns the time before which this line has sent all its events. */
  advance(now: Millis): Millis {
    const { sequencer, tallies } = this;
    if (this.steady) {
      tallies.flushIfOver(now);
      return Math.min(tallies.since, now);
    }
    if (sequencer.waiting) sequencer.release(now);
    tallies.flushIfOver(now);
    this.lend();
    return Math.min(tallies.since, sequencer.waiting ? sequencer.waitingSince() : now);
  }

  /** The input ended at `end`. */
  finish(end: Millis): void {
    this.collect();
    this.advance(Infinity);
    const { epochs } = this.sequencer.numbering;
    for (const epoch of epochs) for (const gap of epoch.gaps) this.gaps.unfilled(gap, epoch, end);
    this.gaps.finish(this.clock);
    for (const { kind, opener } of epochs) {
      // Resets that we dropped leave no gap to show for them.
      const reason =
        kind === "failover" && opener.control !== RESET && this.ledger.whyOurLoss(opener.time, opener.time);
      if (reason) this.ledger.sink.blind({ from: opener.time, to: opener.time, scope: { line: this.line }, reason });
    }
    this.failovers.settle(this.endingAt(end));
  }

  /** Of what `finish` would say at `now`, that which is past its time. */
  overdue(now: Millis): Event[] {
    this.collect();
    const gaps = this.sequencer.numbering.epochs.flatMap((epoch) =>
      epoch.gaps.slice(0, MOST_AWAITED).map((gap) => this.gaps.overdue(gap, epoch, now)),
    );
    const zeroQuotes = this.book.auditing === undefined ? undefined : this.failovers.overdue(this.endingAt(now));
    return [...gaps, zeroQuotes].flatMap((event) => event ?? []);
  }

  /** What is still awaited, while the input goes on. */
  awaited(): Awaited {
    const gaps =
      this.gaps.open > 0
        ? this.sequencer.numbering.epochs.flatMap((epoch) => [
            ...epoch.gaps.slice(0, MOST_AWAITED),
            ...epoch.gaps.slice(MOST_AWAITED).slice(-1),
          ])
        : [];
    const resetAt = this.failovers.openSince;
    return {
      gaps,
      openGaps: this.gaps.open,
      zeroQuotes: resetAt === undefined ? undefined : { resetAt, unanswered: this.book.unanswered ?? 0 },
    };
  }

  row(): Row {
    this.collect();
    const { a, b } = this.sequencer.numbering;
    const { bad, messages, resets, retransmitted } = this.counts;
    return {
      line: this.line,
      from: this.first ? isoTime(this.first) : null,
      to: this.first ? isoTime(this.last) : null,
      sites: this.sites.join(", then "),
      blocksA: a.blocks,
      blocksB: b.blocks,
      lostA: a.lost,
      lostB: b.lost,
      badBlocks: bad,
      messages,
      quotes: this.tallies.total(Tallied.Quotes),
      zeroQuotes: this.tallies.total(Tallied.ZeroQuotes),
      trades: this.tallies.total(Tallied.Trades),
      resets,
      retransmitted,
      series: this.book.series,
      gaps: this.gaps.total,
      unfilledGaps: this.gaps.open,
      ...this.failovers.summary,
      ...this.health.row(),
    };
  }

  begin({ kind, opener, index }: Epoch): void {
    const { line } = this;
    const outage = this.first ? opener.time - this.clock : 0;
    this.clock = Math.max(this.clock, opener.time);
    if (kind === "day") {
      this.failovers.settle();
      this.book.beginDay(index);
      this.sawStartOfDay = true;
    } else if (kind === "rollover") {
      this.emit("rollover", opener, { line, site: opener.site });
    } else if (kind === "failover") {
      const announced = opener.control === RESET;
      const doubt = index === 1 && opener.seq !== 1 ? "the input starts part-way through the resets" : undefined;
      this.emit("failover", opener, { line, site: opener.site, seq: opener.seq, announced }, doubt);
      this.failovers.begin(index, this.clock, placeOf(opener), this.sawStartOfDay || this.book.series > 0, outage);
    }
    if (opener.site !== this.site || this.first === undefined) this.changeSite(opener, kind !== "rollover");
  }

  deliver(block: Block, epoch: Epoch, first: number, end: number): void {
    const { tallies, counts } = this;
    if (block.time > this.clock) this.clock = block.time;
    const inOrder = end === epoch.next && !block.retransmitted;
    if (inOrder && block.site !== this.site) this.changeSite(block, false);
    if (block.control !== 0) tallies.flush();
    tallies.prepare(block.site, block.retransmitted, this.clock);
    if (block.retransmitted) {
      counts.retransmitted += end - first;
    } else {
      tallies.add(Tallied.Traffic, 1, block, this.clock);
      this.last.seconds = block.seconds;
      this.last.nanos = block.nanos;
    }
    const byMessage = block.version === 6 && block.control === 0;
    this.readMessages(
      block,
      epoch.index,
      byMessage ? first - block.seq : 0,
      byMessage ? end - block.seq : block.messages,
    );
    this.settleIfComplete();
  }

  gapOpened(gap: Gap, epoch: Epoch): void {
    this.tallies.flush();
    this.gaps.opened(gap, epoch);
    this.book.setGapsOpen(true);
  }

  gapFilled(gap: Gap, epoch: Epoch): void {
    this.gaps.filled(gap, epoch);
    this.book.setGapsOpen(this.gaps.open > 0);
    this.settleIfComplete();
  }

  rolledOverEarly(count: number, { opener }: Epoch): void {
    this.warn(
      "early rollover",
      opener,
      `rolled over with ${counted(count, "number")} unseen, which are taken as unused`,
    );
  }

  private endingAt(time: Millis): Ending {
    const { auditing = 0 } = this.book;
    const open = this.sequencer.numbering.epochs.filter(({ gaps }) => gaps.length > 0);
    return {
      time,
      gapsBefore: open.some(({ index }) => index < auditing),
      gapsAfter: open.some(({ index }) => index >= auditing),
      ourLoss: open.flatMap(({ gaps }) => gaps.map((gap) => this.ledger.whyOurLoss(gap.since, gap.time))).find(Boolean),
    };
  }

  /** Hands the kernel the line's state, if it is steady. Call after anything that may have changed it. */
  private lend(): void {
    const { lane, site } = this;
    this.steady = site !== undefined && this.sequencer.lend(lane, site) && this.tallies.lend(site);
    lane.write(Slot.Site, this.steady ? SITES.indexOf(site) : Number.NaN);
    if (!this.steady) return;
    lane.write(Slot.Clock, this.clock);
    this.health.lend(lane);
  }

  /** Catches up with the blocks that the kernel has taken. It may go on taking them. */
  private collect(): void {
    const { lane } = this;
    if (!this.steady || !this.sequencer.collect(lane)) return;
    this.health.collect(lane);
    const messages = lane.take(Slot.Messages);
    if (messages === 0) return;
    this.counts.messages += messages;
    this.clock = lane.read(Slot.Clock);
    this.last.seconds = lane.read(Slot.DeliveredSeconds);
    this.last.nanos = lane.read(Slot.DeliveredNanos);
    if (lane.take(Slot.Answered) === 1) this.failovers.noteZeroQuotes(lane.marked(ANSWER_MARK));
  }

  /** Takes the block's messages from index `from` to before `to`. */
  private readMessages(block: Block, epoch: number, from: number, to: number): void {
    const { view, version, seq } = block;
    const { book, tallies, counts } = this;
    const end = block.start + block.size;
    const { unanswered } = book;
    let quotes = 0;
    let zeroQuotes = 0;
    let trades = 0;
    for (let index = 0, at = block.start + BLOCK_HEADER; index < to; index++) {
      const length = messageLength(view, at, end, version);
      if (length <= 0) {
        warnOfUnreadMessage(block, at, length, this.ledger.warnings);
        this.failovers.noteUnread(`${describePlace(block)} could not be decoded to its end`);
        break;
      }
      if (index >= from) {
        const category = view.getUint8(at + 1);
        if (category === SHORT_QUOTE || category === LONG_QUOTE) {
          if (book.take(view, at, category, epoch, version === 6 ? seq + index : seq)) zeroQuotes++;
          else quotes++;
          if (view.getUint8(at + 2) === TRADING_HALTED) this.health.halt(view.getUint8(at), block.time);
        } else if (category === LAST_SALE) trades++;
        else if (category === OPEN_INTEREST) tallies.add(Tallied.OpenInterest, 1, block, this.clock);
        else if (category === CONTROL) this.control(block, at, index);
      }
      at += length;
    }
    if (quotes > 0) tallies.add(Tallied.Quotes, quotes, block, this.clock);
    if (trades > 0) tallies.add(Tallied.Trades, trades, block, this.clock);
    if (zeroQuotes > 0) {
      tallies.add(Tallied.ZeroQuotes, zeroQuotes, block, this.clock);
      if (book.unanswered !== unanswered) this.failovers.noteZeroQuotes(block);
    }
    counts.messages += to - from;
  }

  private control(block: Block, at: number, index: number): void {
    const type = block.view.getUint8(at + 2);
    if (type === RESET) this.counts.resets++;
    const { site, retransmitted } = block;
    const seq = block.version === 6 ? block.seq + index : block.seq;
    this.emit("control", block, { line: this.line, type: String.fromCharCode(type), seq, site, retransmitted });
    this.tallies.prepare(site, retransmitted, this.clock);
  }

  private changeSite(block: Block, reset: boolean): void {
    if (this.first) this.emit("source", block, { line: this.line, site: block.site, previous: this.site, reset });
    this.first ??= placeOf(block);
    this.site = block.site;
    if (this.sites.length < 8) this.sites.push(block.site === "dr" ? "DR" : (block.site ?? "unknown"));
  }

  private settleIfComplete(): void {
    if (this.book.unanswered === 0 && this.gaps.open === 0) this.failovers.settle();
  }

  private emit(type: string, block: Block, fields: Fields, doubt?: string): void {
    this.tallies.flush();
    this.ledger.sink.event({ type, time: this.clock, fields, place: placeOf(block), doubt });
  }

  private warn(kind: string, block: Block, what: string): void {
    this.ledger.warnings.repeat(kind, () => `${describePlace(block)}: line ${this.line} ${what}`);
  }
}
