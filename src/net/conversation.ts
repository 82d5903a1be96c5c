import type { Millis } from "../base/time.js";
import type { Endpoint } from "./address.js";
import { type TimedFrame, tcpFrame } from "./frames.js";
import { ACK, FIN, RST, SYN } from "./packet.js";
import { otherSide, type Side } from "./stream.js";

const PUSH = 8;
const NOTHING = new Uint8Array(0);

/** Writes the frames of one TCP connection. Side 0 is the client. */
export class Conversation {
  /** The largest segment. */
  segmentSize = 1460;
  private readonly next: [number, number];

  constructor(
    private readonly ends: readonly [Endpoint, Endpoint],
    private readonly out: (frame: TimedFrame) => void,
    firstNumbers: readonly [number, number] = [1000, 5000],
  ) {
    this.next = [...firstNumbers];
  }

  open(time: Millis): void {
    this.segment(time, 0, SYN);
    this.segment(time, 1, SYN | ACK);
    this.segment(time, 0, ACK);
  }

  refuse(time: Millis): void {
    this.segment(time, 0, SYN);
    this.segment(time, 1, RST | ACK);
  }

  send(time: Millis, side: Side, bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += this.segmentSize) {
      this.segment(time, side, ACK | PUSH, bytes.subarray(at, at + this.segmentSize));
    }
  }

  acknowledge(time: Millis, side: Side, window?: number): void {
    this.segment(time, side, ACK, NOTHING, window);
  }

  /** Ends one direction. */
  finish(time: Millis, side: Side): void {
    this.segment(time, side, FIN | ACK);
  }

  close(time: Millis, side: Side): void {
    this.finish(time, side);
    this.finish(time, otherSide(side));
  }

  reset(time: Millis, side: Side): void {
    this.segment(time, side, RST | ACK);
  }

  private segment(time: Millis, side: Side, flags: number, payload: Uint8Array = NOTHING, window?: number): void {
    const other = otherSide(side);
    const datagram = { time, source: this.ends[side], destination: this.ends[other], payload };
    this.out(tcpFrame(datagram, { seq: this.next[side], ack: flags & ACK ? this.next[other] : 0, flags, window }));
    this.next[side] += payload.length + (flags & (SYN | FIN) ? 1 : 0);
  }
}
