import { isoTime, type Millis, SECOND } from "../base/time.js";
import type { Warnings } from "../base/warnings.js";
import type { Frame, RecordLayout } from "../capture/frame.js";
import type { Records } from "../capture/records.js";
import type { Sieve } from "../capture/ring.js";
import { Census, warnOfSnapLength } from "../net/census.js";
import { Packet } from "../net/packet.js";
import { type Moment, momentOf } from "../net/stream.js";
import { TcpTable } from "../net/tcp.js";
import type { Receiver } from "../protocols/protocol.js";

/** Takes frames apart and offers what they carry to each receiver in turn. What none takes is counted. */
export class Traffic {
  readonly census: Census;
  /** The time of the latest note that the input was still being listened to. */
  listened: Millis = -Infinity;
  private readonly packet = new Packet();
  private readonly tcp: TcpTable | undefined;
  /** The first to be offered datagrams, which alone may take them unseen by the others. */
  private readonly foremost: Receiver | undefined;
  private nextTick: Millis = -Infinity;

  constructor(
    private readonly receivers: readonly Receiver[],
    private readonly warnings: Warnings,
  ) {
    this.census = new Census(warnings);
    this.foremost = receivers.find((receiver) => receiver.datagram);
    if (receivers.some((receiver) => receiver.connection)) {
      this.tcp = new TcpTable((connection) => receivers.flatMap((receiver) => receiver.connection?.(connection) ?? []));
    }
  }

  /** Whether routine records are taken in bulk. */
  get skims(): boolean {
    return this.foremost?.skim !== undefined;
  }

  frame(frame: Frame): void {
    const { packet, receivers, tcp } = this;
    if (frame.time >= this.nextTick) this.advance(frame.time);
    if (frame.inLog) {
      packet.frame = frame;
      for (const receiver of receivers) receiver.record?.(frame);
      return;
    }
    const kind = packet.read(frame);
    if (kind === "udp") {
      for (let index = 0; index < receivers.length; index++) if (receivers[index]?.datagram?.(packet)) return;
    } else if (kind === "tcp" && tcp) {
      if (packet.cut) warnOfSnapLength(frame, this.warnings);
      tcp.take(packet);
      return;
    }
    this.census.add(kind, packet);
  }

  /** Call after a frame, with the records that follow it. */
  skim(records: Records): void {
    for (const { until } = records; ; this.advance(records.next)) {
      records.until = Math.min(until, this.nextTick);
      records.next = Number.NaN;
      this.foremost?.skim?.(records);
      if (!(records.next >= this.nextTick && records.next < until)) return;
    }
  }

  skimAbreast(inputs: Records[]): void {
    for (const records of inputs) records.until = Math.min(records.until, this.nextTick);
    this.foremost?.skimAbreast?.(inputs);
  }

  sieve(layout: RecordLayout): Sieve | undefined {
    return this.foremost?.sieve?.(layout);
  }

  /** Takes a note from a recording: nothing else had come by its time, though something may have been missed. */
  note(frame: Frame): void {
    const missed = frame.note?.missed;
    if (missed) {
      this.warnings.repeat(
        `missed ${missed.reason.replace(/[\d,]+/g, "")}`,
        () => `${missed.reason}, at ${isoTime(frame)}`,
      );
      for (const receiver of this.receivers)
        receiver.missed?.({ from: missed.since, to: frame.time, scope: {}, reason: missed.reason });
      return;
    }
    this.listened = frame.time;
    for (const receiver of this.receivers) receiver.listened?.(frame.time);
    if (frame.time >= this.nextTick) this.advance(frame.time);
  }

  private advance(now: Millis): void {
    this.nextTick = (Math.floor(now / SECOND) + 1) * SECOND;
    const settled = this.tcp?.advance(now) ?? now;
    for (const receiver of this.receivers) receiver.advance?.(now, settled);
  }

  /** The input has ended. Returns its last frame. */
  finish(): Moment | undefined {
    this.tcp?.finish();
    this.census.addTcp(this.tcp?.unclaimedFrames ?? 0);
    const { frame } = this.packet;
    return frame.frame > 0 ? { ...momentOf(frame), time: Math.max(frame.time, this.listened) } : undefined;
  }
}
