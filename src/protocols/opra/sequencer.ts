import { placeOf } from "../../base/place.js";
import { MINUTE, type Millis } from "../../base/time.js";
import type { Block } from "./block.js";
import { LAST_NUMBER, LINE_INTEGRITY, RESET, RESET_REPEATS, START_OF_DAY } from "./codes.js";
import type { Epoch, EpochKind } from "./epoch.js";
import { Gap } from "./gap.js";
import type { Lane } from "./kernel/lane.js";
import { Slot } from "./kernel/layout.js";
import { Numbering } from "./numbering.js";
import type { Site } from "./plan.js";

export interface SequenceListener {
  begin(epoch: Epoch): void;
  /** The numbers from `first` to before `end` of this block are new. They are in order unless they fill a gap. */
  deliver(block: Block, epoch: Epoch, first: number, end: number): void;
  gapOpened(gap: Gap, epoch: Epoch): void;
  gapFilled(gap: Gap, epoch: Epoch): void;
  /** A rollover came while `count` numbers were left, too few to be sure that any was sent. */
  rolledOverEarly(count: number, epoch: Epoch): void;
}

/** A reset to 1 this near the last number, from the same site, is a rollover. */
const ROLLOVER_RANGE = 100_000;
/** The most numbers that one block can use: 979 bytes of 27-byte messages. */
const FULL_BLOCK = 36;
/** How long later blocks wait for a lost reset or activation, so that these are judged in the order sent. */
const ACTIVATION_WAIT = 5 * MINUTE;
/** Beyond this many waiting blocks, a line stops waiting. */
const MOST_HELD = 50_000;

/** Arbitrates between a line's A and B streams and its retransmissions: each message is delivered once. */
export class Sequencer {
  readonly numbering = new Numbering();
  /** Whether any block waits. While one does, `release` must be called as time passes. */
  waiting = false;
  private active: Epoch | undefined;
  private site: Site | undefined;
  /** From a failover until something other than a reset is delivered. */
  private resetting = false;
  /** The gap that later blocks are waiting behind. */
  private awaited: Gap | undefined;
  private integrityStamp = -Infinity;

  /** `patience` is how long a missing block may take to come on the other stream. */
  constructor(
    private readonly listener: SequenceListener,
    private readonly patience: Millis,
  ) {}

  accept(block: Block): void {
    if (this.waiting) this.release(block.time);
    const epoch = block.retransmitted ? this.numbering.placeRetransmission(block) : this.numbering.placeLive(block);
    if (epoch === undefined) return;
    if (epoch.gaps.length > 0) this.fill(epoch, block);
    if (block.retransmitted) {
      this.keepSpare(epoch, block);
    } else if (epoch === this.active && block.first <= epoch.next && !this.awaited) {
      this.deliver(epoch, block);
    } else if (this.active && epoch.index < this.active.index) {
      // The tail of a numbering that has been closed: it was missing until now.
      if (block.end > epoch.next) this.openGap(epoch, block.end, block);
      this.fill(epoch, block);
    } else if (epoch.kind === undefined || block.end >= epoch.next) {
      epoch.held.add(block);
      this.waiting = true;
    }
    if (this.waiting) this.release(block.time);
  }

  /** Delivers the waiting blocks that are in order, and those whose wait is over at `now`. */
  release(now: Millis): void {
    for (let epoch = this.active; ; epoch = this.active) {
      if (epoch && !this.releaseHeld(epoch, now)) return;
      const following = this.following();
      this.waiting = following !== undefined;
      if (!following) return;
      const overdue = now >= following.seenAt + this.patience || following.held.length > MOST_HELD;
      if (!overdue && !this.numbering.allIn(following)) return;
      this.begin(following);
    }
  }

  /** False unless the next block from the site could simply be delivered. */
  lend(lane: Lane, site: Site): boolean {
    const { active, numbering } = this;
    if (!active || this.waiting || this.awaited || this.resetting || site !== this.site) return false;
    lane.write(Slot.Epoch, active.index);
    lane.write(Slot.Next, active.next);
    lane.write(Slot.Floor, active.gaps.at(-1)?.end ?? 0);
    lane.write(Slot.DeliveredAt, active.heardAt);
    lane.write(Slot.FirstStamp, Infinity);
    numbering.a.lend(lane, active);
    numbering.b.lend(lane, active);
    return active === numbering.epochs.at(-1);
  }

  /** False if the kernel has taken no block. */
  collect(lane: Lane): boolean {
    const { active, numbering } = this;
    const onA = numbering.a.collect(lane);
    const onB = numbering.b.collect(lane);
    if (!active || !(onA || onB)) return false;
    active.next = lane.read(Slot.Next);
    active.heardAt = lane.read(Slot.DeliveredAt);
    return true;
  }

  /** The capture time of the first block that waits. */
  waitingSince(): Millis {
    return Math.min(this.active?.held.first?.time ?? Infinity, this.following()?.seenAt ?? Infinity);
  }

  private following(): Epoch | undefined {
    return this.numbering.epochs.find((epoch) => epoch.kind === undefined);
  }

  /** False while a block still waits. */
  private releaseHeld(epoch: Epoch, now: Millis): boolean {
    for (let block = epoch.held.first; block; block = epoch.held.first) {
      const waited = epoch.held.length > MOST_HELD ? Infinity : now - block.time;
      if (this.awaited?.missing.length && waited < ACTIVATION_WAIT) return false;
      this.awaited = undefined;
      if (block.first <= epoch.next) {
        epoch.held.shift();
        this.deliver(epoch, block);
      } else if (waited < this.patience) {
        return false;
      } else {
        const gap = this.openGap(epoch, block.first, block);
        if (this.resetting) this.awaited = gap;
      }
    }
    return true;
  }

  private begin(epoch: Epoch): void {
    const { opener } = epoch;
    const previous = this.active;
    // Section 3.05.6: a reset goes to 1 or upwards, so numbers that went down began at 1 whatever was seen first.
    const firstResetsLost = opener.control !== RESET || opener.seq <= RESET_REPEATS;
    const lostStart = previous !== undefined && opener.first < previous.next && firstResetsLost;
    epoch.start = epoch.next = lostStart ? Math.min(1, opener.first) : opener.first;
    epoch.kind = this.kindOf(epoch, previous);
    if (previous) epoch.heardAt = previous.heardAt;
    if (previous && epoch.kind === "rollover") {
      const end = (LAST_NUMBER[opener.version] as number) + 1;
      if (end - previous.next > FULL_BLOCK) this.openGap(previous, end, opener);
      else if (end > previous.next) this.listener.rolledOverEarly(end - previous.next, epoch);
    }
    this.active = epoch;
    this.resetting = epoch.kind === "failover";
    this.numbering.forget(epoch);
    this.listener.begin(epoch);
  }

  private kindOf({ opener, start }: Epoch, previous: Epoch | undefined): EpochKind {
    if (opener.control === START_OF_DAY && opener.seq === 0) return "day";
    if (!previous) return opener.control === RESET ? "failover" : "joined";
    const atEnd = previous.next > (LAST_NUMBER[opener.version] as number) - ROLLOVER_RANGE;
    return atEnd && start === 1 && opener.site === this.site ? "rollover" : "failover";
  }

  private deliver(epoch: Epoch, block: Block): void {
    const { next } = epoch;
    if (block.end <= next && (block.first < next || !this.isNewMarker(block))) return;
    epoch.next = block.end;
    epoch.heardAt = block.time;
    this.site = block.site;
    if (block.control !== RESET && block.control !== LINE_INTEGRITY) this.resetting = false;
    this.listener.deliver(block, epoch, next, block.end);
  }

  /** Line Integrity has no number of its own, so its copies are told apart by timestamp. */
  private isNewMarker(block: Block): boolean {
    if (block.control !== LINE_INTEGRITY) return block.control === RESET;
    if (block.stamp <= this.integrityStamp) return false;
    this.integrityStamp = block.stamp;
    return true;
  }

  private openGap(epoch: Epoch, end: number, shownBy: Block): Gap {
    const gap = new Gap(epoch.next, end, Math.min(epoch.heardAt, shownBy.time), shownBy.time, placeOf(shownBy));
    epoch.gaps.push(gap);
    epoch.next = end;
    this.listener.gapOpened(gap, epoch);
    for (let spare = epoch.spare.first; spare && spare.first < end; spare = epoch.spare.first) {
      spare.time = gap.time;
      this.fill(epoch, spare);
      if (spare.end > end) break;
      epoch.spare.shift();
    }
    return gap;
  }

  private fill(epoch: Epoch, block: Block): void {
    for (const gap of epoch.gapsIn(block)) {
      // What later blocks are waiting for takes its place before them.
      if (gap === this.awaited) block.time = gap.time;
      for (const { first, end } of gap.supply(block)) this.listener.deliver(block, epoch, first, end);
      if (gap.missing.length > 0) continue;
      gap.filledBy = { ...placeOf(block), retransmitted: block.retransmitted };
      epoch.gaps.splice(epoch.gaps.lastIndexOf(gap), 1);
      this.listener.gapFilled(gap, epoch);
    }
  }

  /** A retransmission never moves a line on, since it may answer another subscriber; it is kept in case a gap opens. */
  private keepSpare(epoch: Epoch, block: Block): void {
    const { spare } = epoch;
    while (spare.first && spare.first.end <= epoch.next) spare.shift();
    if (block.end > epoch.next && spare.length < MOST_HELD) spare.add(block);
  }
}
