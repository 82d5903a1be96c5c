import type { Millis } from "../../base/time.js";
import type { Moment } from "../../net/stream.js";
import { momentOf } from "../../net/stream.js";
import { type Span, sizeOf, strikeOut } from "../spans.js";
import type { FixMessage } from "./message.js";
import { TAG } from "./tags.js";

export interface SequenceGap extends Span {
  at: Moment;
  /** When the message before it came. */
  since: Millis;
  /** It showed at a Logon, so its messages were sent while nobody listened. */
  atLogon: boolean;
  missing: Span[];
  replayed: number;
  /** What a gap fill passed over. */
  skipped: Span[];
  /** The latest message that filled part of it. */
  filledAt: Moment | undefined;
}

/** The gap that a message helps to fill, if it does; "copy" has been seen before. */
export type Standing = "new" | "copy" | SequenceGap;

/** One direction's MsgSeqNum(34): its gaps, what fills them, and its resets. */
export class Direction {
  readonly gaps: SequenceGap[] = [];
  readonly resets: { at: Moment; atLogon: boolean }[] = [];
  /** Rises at each reset, so that (epoch, number) orders all messages. */
  epoch = 0;
  /** Whether the input has it from number 1. */
  fromStart = false;
  private next: number | undefined;
  private heard: Millis = -Infinity;
  private open: SequenceGap[] = [];
  private lastLogon = "";

  take(message: FixMessage, seq: number, at: Moment): Standing {
    const { msgType } = message;
    if (msgType === "A" && !message.flag(TAG.PossDupFlag)) {
      const identity = `${seq} ${message.get(TAG.SendingTime)}`;
      if (identity === this.lastLogon) return "copy";
      this.lastLogon = identity;
      if (this.next !== undefined && (message.flag(TAG.ResetSeqNumFlag) || seq < this.next)) this.reset(seq, at, true);
    }
    if (this.next === undefined) [this.next, this.fromStart] = [seq, seq === 1];
    const newSeqNo = msgType === "4" ? message.number(TAG.NewSeqNo) : undefined;
    if (newSeqNo !== undefined && !message.flag(TAG.GapFillFlag)) {
      this.reset(newSeqNo, at, false);
      return "new";
    }
    const end = Math.max(newSeqNo ?? 0, seq + 1);
    const { next } = this;
    if (seq > next) {
      const gap = {
        first: next,
        end: seq,
        at: momentOf(at),
        since: this.heard,
        atLogon: msgType === "A",
        missing: [{ first: next, end: seq }],
        replayed: 0,
        skipped: [],
        filledAt: undefined,
      };
      this.gaps.push(gap);
      // Logs that leave heartbeats out have gaps all day; only the latest can still be asked for.
      if (this.open.push(gap) > 100) this.open.shift();
    }
    this.next = Math.max(next, end);
    if (seq < next) return this.fill({ first: seq, end }, newSeqNo !== undefined, at) ?? "copy";
    this.heard = at.time;
    return "new";
  }

  private fill(span: Span, gapFill: boolean, at: Moment): SequenceGap | undefined {
    let filled: SequenceGap | undefined;
    for (const gap of this.open) {
      const { left, taken } = strikeOut(gap.missing, span);
      if (taken.length === 0) continue;
      if (gapFill) gap.skipped.push(...taken);
      else gap.replayed += sizeOf(taken);
      [gap.missing, gap.filledAt, filled] = [left, momentOf(at), gap];
    }
    this.open = this.open.filter(({ missing }) => missing.length > 0);
    return filled;
  }

  private reset(to: number, at: Moment, atLogon: boolean): void {
    this.resets.push({ at: momentOf(at), atLogon });
    this.epoch++;
    this.next = to;
    this.open = [];
  }
}
