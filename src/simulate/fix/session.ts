import { type Millis, SECOND } from "../../base/time.js";
import { TAG } from "../../protocols/fix/tags.js";
import type { Link, Timer, World } from "../world.js";
import { encodeFix, type FixField, utcTimestamp } from "./encode.js";
import type { Received } from "./inbox.js";

export interface Identity {
  beginString: string;
  sender: string;
  target: string;
  /** More fields for every header. */
  header?: readonly FixField[];
}

export interface SessionEvents {
  /** Business messages, Rejects and Logouts, each once and in the sender's order. */
  message?(message: Received): void;
  /** A logged-on connection has ended; `orderly` if both sides sent a Logout. */
  closed?(orderly: boolean): void;
  /** Why this side is ending the connection. */
  trouble?(reason: string): void;
}

/** Heartbeat, TestRequest, ResendRequest, SequenceReset, Logout and Logon: gap-filled, never sent again. */
const NOT_RESENT = new Set(["0", "1", "2", "4", "5", "A"]);
/** Silence, in heartbeat intervals, that brings a TestRequest. Twice as much ends the connection. */
const SUSPICIOUS = 1.2;

/** Either end of a FIX session. Its numbers and its store outlive its connections. */
export class Session {
  nextOut = 1;
  nextIn = 1;
  loggedOn = false;
  /** The numbers of the business messages that were sent with nobody connected, and that have not been asked for. */
  readonly undelivered = new Set<number>();
  /** A fault: it answers a ResendRequest with a SequenceReset in reset mode. */
  refusesResends = false;
  private readonly store = new Map<number, { type: string; fields: readonly FixField[]; time: Millis }>();
  /** What came ahead of a gap. Undefined for a message that could not wait, and has been dealt with. */
  private readonly held = new Map<number, Received | undefined>();
  private link: Link | undefined;
  private timer: Timer | undefined;
  private lastIn: Millis = 0;
  private lastOut: Millis = 0;
  private tested = false;
  private logouts = { sent: false, received: false };

  constructor(
    private readonly world: World,
    readonly identity: Identity,
    private readonly events: SessionEvents = {},
  ) {}

  get connected(): boolean {
    return this.link !== undefined;
  }

  /** Whether this side has sent a Logout on the latest connection. */
  get leaving(): boolean {
    return this.logouts.sent;
  }

  attach(link: Link): void {
    this.link = link;
    this.logouts = { sent: false, received: false };
    link.onClose = () => {
      const was = this.loggedOn;
      this.timer?.cancel();
      this.held.clear();
      [this.link, this.loggedOn] = [undefined, false];
      if (was) this.events.closed?.(this.logouts.sent && this.logouts.received);
    };
  }

  /** Takes the peer's Logon, once both have been sent. `askForGap` is false where the peer will resend unasked. */
  begin(logon: Received, heartbeat: Millis, askForGap = true): void {
    this.loggedOn = true;
    [this.lastIn, this.tested] = [this.world.now(), false];
    this.timer?.cancel();
    if (heartbeat > 0) this.timer = this.world.every(Math.min(SECOND, heartbeat / 5), () => this.keepAlive(heartbeat));
    this.hold(logon.seq ?? this.nextIn, undefined, askForGap);
  }

  resetNumbers(): void {
    [this.nextOut, this.nextIn] = [1, 1];
    for (const each of [this.store, this.held, this.undelivered]) each.clear();
  }

  /** With nobody connected, a business message takes its number and waits in the store. */
  send(type: string, fields: readonly FixField[] = []): void {
    const seq = this.nextOut++;
    const kept = !NOT_RESENT.has(type);
    if (kept) this.store.set(seq, { type, fields, time: this.world.now() });
    if (kept && !this.loggedOn) this.undelivered.add(seq);
    else this.write(type, seq, fields);
  }

  /** `reason` is a SessionRejectReason(373). */
  reject(message: Received, reason: number, text: string, tag?: number): void {
    this.send("3", [
      [TAG.RefSeqNum, message.seq],
      [TAG.RefTagID, tag],
      [TAG.RefMsgType, message.type || undefined],
      [TAG.SessionRejectReason, reason],
      [TAG.Text, text],
    ]);
  }

  logOut(text?: string): void {
    if (!this.link || this.logouts.sent) return;
    this.logouts.sent = true;
    this.send("5", [[TAG.Text, text]]);
  }

  /** Logs out and closes without waiting for an answer. */
  expel(reason: string): void {
    this.events.trouble?.(reason);
    this.logOut(reason);
    this.link?.end();
  }

  /** Drops the connection as a crash would: RST, and no Logout. */
  crash(): void {
    this.link?.reset();
  }

  receive(message: Received): void {
    const { type, seq } = message;
    [this.lastIn, this.tested] = [this.world.now(), false];
    if (seq === undefined) this.expel("MsgSeqNum(34) is missing");
    else if (!this.isFromPeer(message)) this.expel("BeginString or a CompID differs from the Logon's");
    else if (type === "4" && !message.flag(TAG.GapFillFlag)) this.skip(message, this.nextIn);
    else if (seq < this.nextIn) {
      if (!message.flag(TAG.PossDupFlag)) this.expel(this.tooLow(seq));
    } else if (type === "2" || type === "5") {
      // If both sides have a gap, each would wait for the other for ever.
      if (!this.held.has(seq)) this.act(message);
      this.hold(seq, undefined);
    } else this.hold(seq, message);
  }

  isFromPeer(message: Received): boolean {
    const { beginString, sender, target } = this.identity;
    const expected = [beginString, target, sender];
    return [TAG.BeginString, TAG.SenderCompID, TAG.TargetCompID].every((tag, at) => message.get(tag) === expected[at]);
  }

  tooLow(seq: number): string {
    return `MsgSeqNum too low, expecting ${this.nextIn} but received ${seq}`;
  }

  /** An `end` of 0 means the latest. */
  resend(begin: number, end: number): void {
    const last = Math.min(end || Infinity, this.nextOut - 1);
    if (this.refusesResends) {
      this.undelivered.clear();
      this.write("4", begin, [[TAG.NewSeqNo, this.nextOut]], this.world.now());
      return;
    }
    for (let seq = Math.max(1, begin); seq <= last; ) {
      const first = seq++;
      const stored = this.store.get(first);
      this.undelivered.delete(first);
      while (!stored && seq <= last && !this.store.has(seq)) seq++;
      const gapFill: FixField[] = [
        [TAG.GapFillFlag, "Y"],
        [TAG.NewSeqNo, seq],
      ];
      this.write(stored?.type ?? "4", first, stored?.fields ?? gapFill, stored?.time ?? this.world.now());
    }
  }

  private hold(seq: number, message: Received | undefined, askForGap = true): void {
    if (!this.link) return;
    if (seq > this.nextIn && this.held.size === 0 && askForGap)
      this.send("2", [
        [TAG.BeginSeqNo, this.nextIn],
        [TAG.EndSeqNo, 0],
      ]);
    this.held.set(seq, message);
    this.release();
  }

  private release(): void {
    while (this.held.has(this.nextIn)) {
      const message = this.held.get(this.nextIn);
      this.held.delete(this.nextIn++);
      if (message) this.act(message);
    }
  }

  /** A SequenceReset. What is held in the range that it skips did arrive, so it is still acted on. */
  private skip(message: Received, least: number): void {
    const to = message.number(TAG.NewSeqNo) ?? 0;
    if (to < least) {
      this.reject(message, 5, `NewSeqNo(36) must be at least ${least}`, TAG.NewSeqNo);
      return;
    }
    this.nextIn = to;
    for (const [seq, passed] of [...this.held].filter(([each]) => each < to).sort(([a], [b]) => a - b)) {
      this.held.delete(seq);
      if (passed && passed.type !== "4") this.act(passed);
    }
    this.release();
  }

  private act(message: Received): void {
    const { type } = message;
    if (type === "1") this.send("0", message.echo(TAG.TestReqID));
    else if (type === "2") this.resend(message.number(TAG.BeginSeqNo) ?? 1, message.number(TAG.EndSeqNo) ?? 0);
    else if (type === "4") this.skip(message, this.nextIn);
    else if (type !== "0" && type !== "A") this.events.message?.(message);
    if (type !== "5") return;
    // A Logout in its turn counts, or the next Logon would seem to leave a gap.
    if (message.seq === this.nextIn) this.nextIn++;
    this.logouts.received = true;
    this.logOut();
    this.link?.end();
  }

  private keepAlive(interval: Millis): void {
    const now = this.world.now();
    const silence = (now - this.lastIn) / interval;
    if (silence > 2 * SUSPICIOUS && this.tested) this.expel("no answer to a TestRequest");
    else if (silence > SUSPICIOUS && !this.tested) {
      this.tested = true;
      this.send("1", [[TAG.TestReqID, `T${this.nextOut}`]]);
    } else if (now - this.lastOut >= interval) this.send("0");
  }

  /** With `firstSent`, it is a possible duplicate. */
  private write(type: string, seq: number, fields: readonly FixField[], firstSent?: Millis): void {
    const { beginString, sender, target, header = [] } = this.identity;
    const again = firstSent !== undefined;
    this.lastOut = this.world.now();
    this.link?.write(
      encodeFix(beginString, [
        [TAG.MsgType, type],
        [TAG.MsgSeqNum, seq],
        [TAG.SenderCompID, sender],
        [TAG.TargetCompID, target],
        ...header,
        [TAG.PossDupFlag, again ? "Y" : undefined],
        [TAG.SendingTime, utcTimestamp(this.lastOut)],
        [TAG.OrigSendingTime, again ? utcTimestamp(firstSent) : undefined],
        ...fields,
      ]),
    );
  }
}
