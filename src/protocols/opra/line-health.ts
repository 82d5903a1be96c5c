import { describePlace } from "../../base/place.js";
import { isoOf, isoTime, MINUTE, type Millis, SECOND } from "../../base/time.js";
import type { Row } from "../protocol.js";
import type { Block } from "./block.js";
import type { Lane } from "./kernel/lane.js";
import { PROBE_LIFE, Slot, USUAL_SILENCE } from "./kernel/layout.js";
import type { Ledger } from "./ledger.js";
import type { Stream } from "./plan.js";

/** The longest that Line Integrity lets a line be silent, by block version, with half a second's grace. */
const LONGEST_SILENCE: Readonly<Record<number, Millis>> = { 5: 60.5 * SECOND, 6: USUAL_SILENCE };

export interface Halt {
  participant: number;
  from: Millis;
  to: Millis;
  quotes: number;
}

/** What one line shows beside the verdicts: its silences, the lag between its streams, and trading halts. */
export class LineHealth {
  readonly halts: Halt[] = [];
  silences = 0;
  longestSilence = 0;
  private heardAt = Number.NaN;
  private version = 6;
  /** A block that one stream has brought, and whose copy is awaited. Following one at a time is enough to sample the lag. */
  private probeFirst = -1;
  private probeStamp = Number.NaN;
  private probeTime = Number.NaN;
  private probeStream: Stream = "A";
  private lagSum = 0;
  private lags = 0;
  private longestLag = 0;

  constructor(
    private readonly line: number,
    private readonly ledger: Ledger,
  ) {}

  /** Takes every live block, from either stream. */
  hear(block: Block): void {
    const { time } = block;
    this.version = block.version;
    if (time - this.heardAt > USUAL_SILENCE) this.noteSilence(block);
    if (!(time < this.heardAt)) this.heardAt = time;
    if (block.first === this.probeFirst && block.stamp === this.probeStamp && block.stream !== this.probeStream) {
      const lag = block.stream === "B" ? time - this.probeTime : this.probeTime - time;
      this.lagSum += lag;
      this.lags++;
      if (Math.abs(lag) > Math.abs(this.longestLag)) this.longestLag = lag;
      this.probeFirst = -1;
    } else if (
      block.stamp > this.probeStamp
        ? this.probeFirst < 0 || block.stream !== this.probeStream || time - this.probeTime > PROBE_LIFE
        : Number.isNaN(this.probeStamp)
    ) {
      this.probeFirst = block.first;
      this.probeStamp = block.stamp;
      this.probeTime = time;
      this.probeStream = block.stream;
    }
  }

  lend(lane: Lane): void {
    lane.write(Slot.Version, this.version);
    lane.write(Slot.HeardAt, this.heardAt);
    lane.write(Slot.ProbeFirst, this.probeFirst);
    lane.write(Slot.ProbeStamp, this.probeStamp);
    lane.write(Slot.ProbeTime, this.probeTime);
    lane.write(Slot.ProbeStream, this.probeStream === "A" ? 0 : 1);
    lane.write(Slot.LagSum, this.lagSum);
    lane.write(Slot.Lags, this.lags);
    lane.write(Slot.LongestLag, this.longestLag);
  }

  collect(lane: Lane): void {
    this.heardAt = lane.read(Slot.HeardAt);
    this.probeFirst = lane.read(Slot.ProbeFirst);
    this.probeStamp = lane.read(Slot.ProbeStamp);
    this.probeTime = lane.read(Slot.ProbeTime);
    this.probeStream = lane.read(Slot.ProbeStream) === 0 ? "A" : "B";
    this.lagSum = lane.read(Slot.LagSum);
    this.lags = lane.read(Slot.Lags);
    this.longestLag = lane.read(Slot.LongestLag);
  }

  isSilent(now: Millis): boolean {
    return now - this.heardAt > (LONGEST_SILENCE[this.version] as number);
  }

  /** A quote of type T. Those of one participant less than a minute apart are one halt. */
  halt(participant: number, time: Millis): void {
    const open = this.halts.findLast((halt) => halt.participant === participant);
    if (open && time - open.to < MINUTE) Object.assign(open, { to: time, quotes: open.quotes + 1 });
    else this.halts.push({ participant, from: time, to: time, quotes: 1 });
  }

  /** Lags are in milliseconds, and positive when B is the later. */
  row(): Row {
    const rounded = (value: number): number => Number(value.toFixed(3));
    const lag =
      this.lags > 0
        ? { meanLag: rounded(this.lagSum / this.lags), longestLag: rounded(this.longestLag) }
        : { meanLag: null, longestLag: null };
    return {
      ...lag,
      silences: this.silences,
      longestOutage: this.silences > 0 ? rounded(this.longestSilence / SECOND) : null,
    };
  }

  private noteSilence(block: Block): void {
    const length = block.time - this.heardAt;
    if (length <= (LONGEST_SILENCE[block.version] as number)) return;
    this.silences++;
    this.longestSilence = Math.max(this.longestSilence, length);
    const { line, heardAt } = this;
    this.ledger.silences.add(() => ({
      line,
      from: isoOf(heardAt),
      to: isoTime(block),
      seconds: Number((length / SECOND).toFixed(3)),
      evidence: describePlace(block),
    }));
  }
}
