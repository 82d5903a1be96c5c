import type { Millis } from "../../base/time.js";
import { type Decoded, decodeBody } from "../../protocols/mmdh/fields.js";
import { HEADER, HEARTBEAT, isPossible } from "../../protocols/mmdh/framer.js";
import { LAYOUTS, type Layout } from "../../protocols/mmdh/layouts.js";
import { isHeartbeat } from "../../protocols/mmdh/unconfirmed.js";
import type { Link, Timer, World } from "../world.js";
import { encodeBody, encodeFrame, type MmdhMessage } from "./encode.js";

export interface Received {
  type: number;
  internalSeqNum: number;
  /** From MsgSize on. */
  body: Buffer;
}

/** The fields of a control message. Undefined if it is shorter than its layout. */
export function fieldsOf({ type, body }: Received): Decoded | undefined {
  const layout = LAYOUTS[type] as Layout;
  return body.length < layout.size ? undefined : decodeBody({ bytes: body, at: 0, size: body.length, type }, layout);
}

/** Either end of an MMDH connection: framing, SeqNum and heartbeats. */
export class Channel {
  onMessage: (message: Received) => void = () => {};
  /** Nothing more can be read after this, so the connection is closed. */
  onGarbage: (reason: string) => void = () => {};
  /** Of the last frame that was sent. */
  seqNum = 0;
  /** Heartbeats that fall due before this time are left out. */
  mutedUntil: Millis = -Infinity;
  private sentAt: Millis = -Infinity;
  private heardAt: Millis = -Infinity;
  private unread: Buffer = Buffer.alloc(0);
  private readonly timers = new Set<Timer>();

  constructor(
    private readonly world: World,
    readonly link: Link,
  ) {
    link.onData = (bytes) => this.read(bytes);
    link.onClose = () => {
      for (const timer of this.timers) timer.cancel();
    };
  }

  get open(): boolean {
    return this.link.open;
  }

  control(message: MmdhMessage): void {
    this.send([encodeBody(message)]);
  }

  /** In one write. They take InternalSeqNums from `first`, or 0 without it. */
  send(bodies: readonly Buffer[], first?: number): void {
    if (bodies.length === 0) return;
    const now = this.world.now();
    const frames = bodies.map((body, index) =>
      encodeFrame(++this.seqNum, first === undefined ? 0 : first + index, now, body),
    );
    this.sentAt = now;
    this.link.write(Buffer.concat(frames));
  }

  heartbeat(): void {
    this.sentAt = this.world.now();
    this.link.write(encodeFrame(this.seqNum, 0, this.sentAt));
  }

  /** Sends a heartbeat whenever nothing else has been sent for `interval`. */
  beat(interval: Millis): void {
    this.whenIdle(
      interval,
      () => this.sentAt,
      () => {
        this.sentAt = this.world.now();
        if (this.sentAt >= this.mutedUntil) this.heartbeat();
        this.beat(interval);
      },
    );
  }

  onSilence(length: Millis, action: () => void): void {
    this.whenIdle(length, () => this.heardAt, action);
  }

  private whenIdle(length: Millis, since: () => Millis, action: () => void): void {
    if (!this.open) return;
    const from = since();
    const timer = this.world.after(from + length - this.world.now(), () => {
      this.timers.delete(timer);
      if (since() === from) action();
      else this.whenIdle(length, since, action);
    });
    this.timers.add(timer);
  }

  private read(bytes: Buffer): void {
    let rest = this.unread.length > 0 ? Buffer.concat([this.unread, bytes]) : bytes;
    while (this.open && rest.length >= HEADER) {
      const length = rest.readUInt16LE(0);
      const bare = isHeartbeat(length);
      if (!bare && length >= HEADER + 4 && rest.length < HEADER + 4) break;
      const size = length >= HEADER + 4 ? rest.readUInt16LE(HEADER) : 0;
      if (!isPossible(length, size)) {
        this.onGarbage(`a frame with MsgLength ${length}${size > 0 ? ` and MsgSize ${size}` : ""}`);
        this.link.end();
        return;
      }
      if (rest.length < length) break;
      this.heardAt = this.world.now();
      const body = rest.subarray(HEADER, HEADER + size);
      this.onMessage({ type: bare ? HEARTBEAT : body.readUInt16LE(2), internalSeqNum: rest.readUInt32LE(8), body });
      rest = rest.subarray(length);
    }
    this.unread = rest;
  }
}
