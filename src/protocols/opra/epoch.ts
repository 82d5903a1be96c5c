import { firstIndex } from "../../base/ranges.js";
import { MINUTE, type Millis } from "../../base/time.js";
import type { Span } from "../spans.js";
import type { Block } from "./block.js";
import { RESET, RESET_REPEATS, START_OF_DAY } from "./codes.js";
import type { Gap } from "./gap.js";

/** Blocks that wait for earlier ones, in order of their numbers. */
class WaitingBlocks {
  private blocks: Block[] = [];
  private head = 0;

  get length(): number {
    return this.blocks.length - this.head;
  }

  get first(): Block | undefined {
    return this.blocks[this.head];
  }

  /** Keeps a copy, unless the other stream's copy is here already. */
  add(block: Block): void {
    const { first, end } = block;
    const at = firstIndex(this.blocks, (other) => (other.first - first || other.end - end) > 0, this.head);
    const before = at > this.head ? this.blocks[at - 1] : undefined;
    if (first < end && before?.first === first && before.end === end) return;
    this.blocks.splice(at, 0, block.copy());
  }

  shift(): void {
    if (++this.head * 2 < this.blocks.length) return;
    this.blocks = this.blocks.slice(this.head);
    this.head = 0;
  }
}

/** How a numbering came about. "joined" is one that was under way when the input started. */
export type EpochKind = "joined" | "day" | "failover" | "rollover";

/** One run of a line's sequence numbers: from a Start of Day or a reset to the next. */
export class Epoch {
  /** Set when its blocks begin to be delivered. */
  kind: EpochKind | undefined;
  /** The number with which it began, and the next to be delivered. */
  start = 0;
  next = 0;
  /** The lowest-numbered block seen before it began. */
  opener: Block;
  /** One more than the highest number seen on a live stream. */
  high: number;
  /** The earliest block timestamp. */
  stamp: Millis;
  /** The most repeats of its first reset on either stream. */
  repeats = 0;
  /** When the line was last heard in this numbering. */
  heardAt: Millis;
  readonly seenAt: Millis;
  readonly held = new WaitingBlocks();
  /** Retransmissions of numbers not yet known to be missing. */
  readonly spare = new WaitingBlocks();
  /** The open ones, in order. */
  readonly gaps: Gap[] = [];
  private resetStamp: Millis;
  private dataStamp = Infinity;

  constructor(
    readonly index: number,
    block: Block,
  ) {
    this.opener = block.copy();
    this.high = block.end;
    this.stamp = this.resetStamp = block.stamp;
    this.seenAt = this.heardAt = block.time;
  }

  /** Notes a live block of this numbering. */
  note(block: Block): void {
    this.noteData(block.end, block.control === 0 ? block.stamp : Infinity);
    if (block.control === RESET && block.stamp > this.resetStamp) this.resetStamp = block.stamp;
    if (this.kind !== undefined) return;
    this.stamp = Math.min(this.stamp, block.stamp);
    const { opener } = this;
    if (
      block.first < opener.first ||
      (block.first === opener.first && block.control === RESET && opener.control !== RESET)
    ) {
      this.opener = block.copy();
    }
  }

  /** Notes live blocks of data that came after it began: where they end, and their earliest timestamp. */
  noteData(end: number, stamp: Millis): void {
    if (end > this.high) this.high = end;
    if (stamp < this.dataStamp) this.dataStamp = stamp;
  }

  /** A higher number with an earlier timestamp can only be of a numbering before this one. */
  startsAfter(block: Block): boolean {
    return block.stamp < this.stamp && block.first > this.opener.first;
  }

  /** Whether a reset or a Start of Day is a copy or a repeat of what opened this numbering, and so opens no other. */
  wasOpenedBy(block: Block): boolean {
    const { opener } = this;
    const beforeData = block.stamp <= this.dataStamp;
    if (block.control === START_OF_DAY) return beforeData && opener.first <= 1 && opener.control !== RESET;
    const wasReset = opener.control === RESET || (this.index > 1 && opener.control !== START_OF_DAY);
    if (block.stamp <= this.resetStamp) return wasReset || this.kind === undefined;
    const inRun = block.seq >= opener.first - RESET_REPEATS && block.seq <= this.high + RESET_REPEATS;
    return wasReset && beforeData && inRun && block.site === opener.site && block.stamp - this.resetStamp < MINUTE;
  }

  /** The open gaps that `span` reaches into. */
  gapsIn(span: Span): Gap[] {
    const from = firstIndex(this.gaps, (gap) => gap.end > span.first);
    return this.gaps.slice(
      from,
      firstIndex(this.gaps, (gap) => gap.first >= span.end, from),
    );
  }
}
