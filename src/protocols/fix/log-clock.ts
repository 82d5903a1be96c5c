import type { Timestamp } from "../../base/time.js";
import { nanosAt } from "./message.js";
import { startsWith } from "./strings.js";

const DAY = 86_400;
/** Every time zone is a multiple of this from UTC. */
const ZONE_STEP = 900;
const STAMP = /(?:(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)[-T _]+)?(\d\d):(\d\d):(\d\d)/;

/** A time as an engine wrote it before a line. It may be local, and may lack a date. */
export interface Stamp extends Timestamp {
  dated: boolean;
}

/** The latest prefix up to its seconds, and what that came to. Most lines share it with the one before. */
let known: { text: string; seconds: number; dated: boolean } | undefined;

/** The first stamp in bytes[start..end]. */
export function stampIn(bytes: Buffer, start: number, end: number): Stamp | undefined {
  const same = known && known.text.length <= end - start && startsWith(bytes, start, known.text);
  const second = same ? known : secondIn(bytes.toString("latin1", start, end));
  if (!second) return undefined;
  known = second;
  const mark = start + second.text.length;
  const hasFraction = mark < end && (bytes[mark] === 0x2e || bytes[mark] === 0x2c || bytes[mark] === 0x3a);
  return { seconds: second.seconds, nanos: hasFraction ? nanosAt(bytes, mark + 1, end) : 0, dated: second.dated };
}

function secondIn(prefix: string): typeof known {
  const match = STAMP.exec(prefix);
  if (!match) return undefined;
  const [whole, year, month, day, hours, minutes, seconds] = match;
  const midnight = year ? Date.UTC(Number(year), Number(month) - 1, Number(day)) / 1000 : 0;
  if (midnight < 0 || midnight > 2 ** 32) return undefined;
  return {
    seconds: midnight + Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds),
    text: prefix.slice(0, match.index + whole.length),
    dated: year !== undefined,
  };
}

/**
 * Puts a log's own stamps on UTC, by holding them against SendingTime. The stamps are preferred, since they are one
 * clock for both directions and for the engine's events.
 */
export class LogClock {
  private offset = 0;
  private latest: number | undefined;

  ofMessage(stamp: Stamp | undefined, sent: Timestamp | undefined): Timestamp | undefined {
    if (!sent) return stamp && this.ofEvent(stamp);
    this.latest = sent.seconds;
    if (!stamp) return sent;
    const offset = Math.round((sent.seconds - stamp.seconds) / ZONE_STEP) * ZONE_STEP;
    // A stamp whose date is days away is that of a later copy, and says nothing of the message.
    if (stamp.dated && Math.abs(offset) > DAY) return sent;
    this.offset = stamp.dated ? offset : offset % DAY;
    return { seconds: Math.max(0, stamp.seconds + offset), nanos: stamp.nanos };
  }

  /** QuickFIX stamps its event logs in UTC, which is assumed until a message shows otherwise. */
  ofEvent({ seconds, nanos, dated }: Stamp): Timestamp | undefined {
    const shifted = seconds + this.offset;
    if (dated) return { seconds: Math.max(0, shifted), nanos };
    return this.latest === undefined
      ? undefined
      : { seconds: Math.max(0, shifted + Math.round((this.latest - shifted) / DAY) * DAY), nanos };
  }
}
