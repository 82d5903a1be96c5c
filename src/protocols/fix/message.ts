import type { Timestamp } from "../../base/time.js";
import { DATA_FIELDS, TAG } from "./tags.js";

export const SOH = 1;
export const BEGIN = Buffer.from("8=FIX");
/** The longest message that is read. */
export const MOST_MESSAGE_BYTES = 1 << 18;
const EQUALS = 0x3d;
/** "10=123" and its delimiter. */
export const TRAILER = 7;

export const isDigit = (byte: number | undefined): boolean => byte !== undefined && byte >= 0x30 && byte <= 0x39;

const INDEXED_TAGS = 1024;
/** V8 copies a slice this short. A longer one would keep its whole message in memory. */
const LONGEST_COPIED = 12;

/** Up to nine digits of a second's fraction, from text[at]. */
export function nanosAt(text: string, at: number): number {
  let nanos = 0;
  let index = at;
  for (; index < at + 9 && isDigit(text.charCodeAt(index)); index++) nanos = nanos * 10 + text.charCodeAt(index) - 0x30;
  for (; index < at + 9; index++) nanos *= 10;
  return nanos;
}

/** The start of a message: its delimiter, and where its BodyLength says that its trailer is. */
export interface Head {
  delimiter: string;
  trailerAt: number;
}

const HEAD = /^8=FIXT?\.\d\.\d(?:SP\d)?(\^A|<SOH>|[^\w\s=])9=(\d{1,9})\1/;

/** Undefined if the "8=FIX" at `start` begins no message. */
export function headAt(bytes: Buffer, start: number, end: number): Head | undefined {
  const match = HEAD.exec(bytes.toString("latin1", start, Math.min(end, start + 40)));
  return match ? { delimiter: match[1] as string, trailerAt: start + match[0].length + Number(match[2]) } : undefined;
}

export function isTrailer(bytes: Buffer, at: number, delimiter: number): boolean {
  const tagged =
    bytes[at - 1] === delimiter && bytes[at] === 0x31 && bytes[at + 1] === 0x30 && bytes[at + 2] === EQUALS;
  return tagged && isDigit(bytes[at + 3]) && isDigit(bytes[at + 4]) && isDigit(bytes[at + 5]);
}

/** One message's fields, as offsets into the bytes that it was read from. It is reused for the next. */
export class FixMessage {
  count = 0;
  msgType = "";
  /** BodyLength and CheckSum hold, once the delimiter is SOH again. */
  valid = false;
  private bytes: Buffer = Buffer.alloc(0);
  private readonly tags: number[] = [];
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  /** For each low tag, one more than the index of its first field; 0 if it has none. */
  private readonly firsts = new Int32Array(INDEXED_TAGS);
  /** The message as Latin-1, made when a value is first asked for. */
  private text: string | undefined;
  private start = 0;
  private end = 0;
  private ascii = true;
  /** The second of the latest SendingTime, as written and as read. */
  private second: { text: string; seconds: number } | undefined;

  /** Reads bytes[start..end], which run from "8=" to the CheckSum's last digit. */
  read(bytes: Buffer, start: number, end: number, delimiter: number): this {
    const { tags, starts, ends, firsts } = this;
    for (let index = 0; index < this.count; index++)
      if ((tags[index] as number) < INDEXED_TAGS) firsts[tags[index] as number] = 0;
    this.bytes = bytes;
    this.start = start;
    this.end = end;
    this.text = undefined;
    let count = 0;
    let dataTag = -1;
    for (let at = start; at < end; at++) {
      let tag = 0;
      let cursor = at;
      for (; cursor < end && cursor < at + 9 && isDigit(bytes[cursor]); cursor++)
        tag = tag * 10 + (bytes[cursor] as number) - 0x30;
      const isField = cursor > at && bytes[cursor] === EQUALS;
      const dataEnd = isField && tag === dataTag ? cursor + 1 + this.numberAt(count - 1) : -1;
      at = dataEnd > 0 && dataEnd < end && bytes[dataEnd] === delimiter ? dataEnd : cursor;
      while (at < end && bytes[at] !== delimiter) at++;
      if (isField) {
        tags[count] = tag;
        if (tag < INDEXED_TAGS && firsts[tag] === 0) firsts[tag] = count + 1;
        starts[count++] = cursor + 1;
        dataTag = tag < 89 ? -1 : (DATA_FIELDS.get(tag) ?? -1);
      }
      // What is no field is the rest of a value that holds the delimiter, as text may in a log that uses "|".
      ends[count - 1] = at;
    }
    this.count = count;
    this.valid = this.verify(start, end, delimiter);
    this.msgType = this.get(TAG.MsgType) ?? "";
    return this;
  }

  tagAt(index: number): number {
    return this.tags[index] as number;
  }

  valueAt(index: number): string {
    const start = this.starts[index] as number;
    const end = this.ends[index] as number;
    return this.ascii && end - start <= LONGEST_COPIED
      ? this.slice(start, end)
      : this.bytes.toString("utf8", start, end);
  }

  get(tag: number): string | undefined {
    const index = this.indexOf(tag);
    return index < 0 ? undefined : this.valueAt(index);
  }

  /** Undefined unless the value is a whole number. */
  number(tag: number): number | undefined {
    const index = this.indexOf(tag);
    const value = index < 0 ? Number.NaN : this.numberAt(index);
    return Number.isNaN(value) ? undefined : value;
  }

  flag(tag: number): boolean {
    return this.get(tag) === "Y";
  }

  /** SendingTime(52), which is always UTC. */
  sendingTime(): Timestamp | undefined {
    const index = this.indexOf(TAG.SendingTime);
    if (index < 0) return undefined;
    const typed = this.slice(this.starts[index] as number, this.ends[index] as number);
    if (!this.second || !typed.startsWith(this.second.text)) {
      const match = /^(\d{4})(\d\d)(\d\d)-(\d\d):(\d\d):(\d\d)/.exec(typed);
      if (!match) return undefined;
      const [year = 0, month = 0, ...rest] = match.slice(1).map(Number);
      const millis = Date.UTC(year, month - 1, ...rest);
      if (!(millis >= 0 && millis < 2 ** 43)) return undefined;
      this.second = { text: match[0], seconds: millis / 1000 };
    }
    const { text, seconds } = this.second;
    return { seconds, nanos: typed[text.length] === "." ? nanosAt(typed, text.length + 1) : 0 };
  }

  private slice(start: number, end: number): string {
    this.text ??= this.bytes.toString("latin1", this.start, this.end);
    return this.text.slice(start - this.start, end - this.start);
  }

  private indexOf(tag: number): number {
    if (tag >= 0 && tag < INDEXED_TAGS) return (this.firsts[tag] as number) - 1;
    for (let index = 0; index < this.count; index++) if (this.tags[index] === tag) return index;
    return -1;
  }

  private numberAt(index: number): number {
    const start = this.starts[index] as number;
    const end = this.ends[index] as number;
    let value = end > start ? 0 : Number.NaN;
    for (let at = start; at < end; at++)
      value = isDigit(this.bytes[at]) ? value * 10 + (this.bytes[at] as number) - 0x30 : Number.NaN;
    return value;
  }

  private verify(start: number, end: number, delimiter: number): boolean {
    const { bytes, count } = this;
    const trailer = end - TRAILER + 1;
    this.ascii = false;
    if (
      count < 4 ||
      this.tags[count - 1] !== TAG.CheckSum ||
      this.numberAt(1) !== trailer - (this.ends[1] as number) - 1
    )
      return false;
    let sum = 0;
    let delimiters = 0;
    let bits = 0;
    for (let at = start; at < trailer; at++) {
      const byte = bytes[at] as number;
      sum += byte;
      bits |= byte;
      if (byte === delimiter) delimiters++;
    }
    this.ascii = bits < 0x80;
    // A delimiter inside a value was either that character or an SOH; the log does not say which.
    const holds = (replaced: number): boolean =>
      ((sum - replaced * (delimiter - SOH)) & 255) === this.numberAt(count - 1);
    return holds(count - 1) || holds(delimiters);
  }
}
