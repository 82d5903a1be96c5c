import { MINUTE, type Millis, SECOND } from "../../base/time.js";

/** A longer pause between two messages does not count as time with data. */
const LONGEST_PAUSE = 10 * SECOND;

/** The most of something in any one period of the clock. */
class Peak {
  most = 0;
  private end = -Infinity;
  private count = 0;

  constructor(private readonly period: Millis) {}

  add(time: Millis, amount: number): void {
    if (time >= this.end) {
      this.end = (Math.floor(time / this.period) + 1) * this.period;
      this.count = 0;
    }
    this.count += amount;
    if (this.count > this.most) this.most = this.count;
  }
}

/** Measures one connection's data messages. */
export class Meter {
  messages = 0;
  bytes = 0;
  /** How long data flowed. */
  dataTime = 0;
  /** Capture time less SendTime. */
  totalDelay = 0;
  longestDelay = -Infinity;
  readonly messagesASecond = new Peak(SECOND);
  readonly bytesASecond = new Peak(SECOND);
  readonly messagesAMinute = new Peak(MINUTE);
  private last = -Infinity;

  add(time: Millis, bytes: number, delay: Millis): void {
    this.messages++;
    this.bytes += bytes;
    if (time - this.last <= LONGEST_PAUSE) this.dataTime += time - this.last;
    this.last = time;
    this.totalDelay += delay;
    if (delay > this.longestDelay) this.longestDelay = delay;
    this.messagesASecond.add(time, 1);
    this.bytesASecond.add(time, bytes);
    this.messagesAMinute.add(time, 1);
  }

  /** Messages a second while data flowed. */
  get meanRate(): number {
    return (this.messages * SECOND) / Math.max(SECOND, this.dataTime);
  }
}
