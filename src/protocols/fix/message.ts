import type { Timestamp } from "../../base/time.js";
import { startsWith, textOf } from "./strings.js";
import { NONE } from "./table.js";
import { DATA_FIELDS, TAG } from "./tags.js";
import type { Text, Texts } from "./texts.js";

export const SOH = 1;
export const BEGIN = Buffer.from("8=FIX");
/** The longest message that is read. */
export const MOST_MESSAGE_BYTES = 1 << 18;
const EQUALS = 0x3d;
/** "10=123" and its delimiter. */
export const TRAILER = 7;

const isDigit = (byte: number | undefined): boolean => byte !== undefined && byte >= 0x30 && byte <= 0x39;

export interface Route {
  sender: string;
  target: string;
  /** The same for both directions. */
  session: string;
}

export const sessionKey = (compIds: readonly string[]): string => compIds.toSorted().join(" and ");

const MOST_ROUTES = 8;
const INDEXED_TAGS = 1024;
const DATA_TAGS = Int32Array.from({ length: INDEXED_TAGS }, (_, tag) => DATA_FIELDS.get(tag) ?? -1);

/** Up to nine digits of a second's fraction, from bytes[at..end]. */
export function nanosAt(bytes: Buffer, at: number, end: number): number {
  let nanos = 0;
  let index = at;
  for (; index < at + 9 && index < end && isDigit(bytes[index]); index++)
    nanos = nanos * 10 + (bytes[index] as number) - 0x30;
  for (; index < at + 9; index++) nanos *= 10;
  return nanos;
}

/** The start of a message: its delimiter, and where its BodyLength says that its trailer is. */
export interface Head {
  delimiter: string;
  trailerAt: number;
}

const HEAD = /^8=FIXT?\.\d\.\d(?:SP\d)?(\^A|<SOH>|[^\w\s=])9=(\d{1,9})\1/;
/** Each 0 stands for any digit. */
const PLAIN = Buffer.from("8=FIX.0.0\x019=0");

/** Undefined if the "8=FIX" at `start` begins no message. */
export function headAt(bytes: Buffer, start: number, end: number): Head | undefined {
  return plainHeadAt(bytes, start, end) ?? anyHeadAt(bytes, start, end);
}

/** "8=FIX.4.4", SOH, "9=123", SOH, as nearly every message starts, read without making a string. */
function plainHeadAt(bytes: Buffer, start: number, end: number): Head | undefined {
  if (end - start < 24) return undefined;
  for (let at = 0; at < PLAIN.length; at++)
    if (PLAIN[at] === 0x30 ? !isDigit(bytes[start + at]) : bytes[start + at] !== PLAIN[at]) return undefined;
  let length = 0;
  let at = start + PLAIN.length - 1;
  for (; at < start + 21 && isDigit(bytes[at]); at++) length = length * 10 + (bytes[at] as number) - 0x30;
  return bytes[at] === SOH ? { delimiter: "\x01", trailerAt: at + 1 + length } : undefined;
}

function anyHeadAt(bytes: Buffer, start: number, end: number): Head | undefined {
  const match = HEAD.exec(bytes.toString("latin1", start, Math.min(end, start + 40)));
  return match ? { delimiter: match[1] as string, trailerAt: start + match[0].length + Number(match[2]) } : undefined;
}

export function isTrailer(bytes: Buffer, at: number, delimiter: number): boolean {
  const tagged =
    bytes[at - 1] === delimiter && bytes[at] === 0x31 && bytes[at + 1] === 0x30 && bytes[at + 2] === EQUALS;
  return tagged && isDigit(bytes[at + 3]) && isDigit(bytes[at + 4]) && isDigit(bytes[at + 5]);
}

/** The sum of view[start..end], modulo 256. Four bytes are added at a time, as two sums that are kept apart. */
function checksumOf(view: DataView, start: number, end: number): number {
  let sums = 0;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true);
    sums = (sums + (word & 0xff00ff) + ((word >>> 8) & 0xff00ff)) & 0xff00ff;
  }
  for (; at < end; at++) sums += view.getUint8(at);
  return (sums + (sums >>> 16)) & 255;
}

/** The field that ends a message with these bytes before it. */
export function trailerOf(bytes: Buffer): Buffer {
  const sum = checksumOf(viewOf(bytes), 0, bytes.length);
  return Buffer.from(`10=${String(sum).padStart(3, "0")}\x01`);
}

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** One message's fields, as offsets into the bytes that it was read from. It is reused for the next. */
export class FixMessage {
  count = 0;
  msgType = "";
  /** BodyLength and CheckSum hold, once the delimiter is SOH again. */
  valid = false;
  private bytes: Buffer = Buffer.alloc(0);
  private view = viewOf(this.bytes);
  private readonly tags: number[] = [];
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  /** For each low tag, one more than the index of its first field; 0 if it has none. */
  private readonly firsts = new Int32Array(INDEXED_TAGS);
  private readonly routes: Route[] = [];
  private ownRoute: Route | undefined;
  /** The second of the latest SendingTime, as written and as read. */
  private second: { text: string; seconds: number } | undefined;

  /** Reads bytes[start..end], which run from "8=" to the CheckSum's last digit. */
  read(bytes: Buffer, start: number, end: number, delimiter: number): this {
    const { tags, starts, ends, firsts } = this;
    for (let index = 0; index < this.count; index++)
      if ((tags[index] as number) < INDEXED_TAGS) firsts[tags[index] as number] = 0;
    if (bytes !== this.bytes) this.view = viewOf(bytes);
    this.bytes = bytes;
    this.ownRoute = undefined;
    let count = 0;
    let dataTag = -1;
    for (let at = start; at < end; at++) {
      const first = at;
      let tag = 0;
      let digit = (bytes[at] as number) - 0x30;
      for (; digit >>> 0 < 10 && at < end - 1 && at < first + 9; digit = (bytes[++at] as number) - 0x30)
        tag = tag * 10 + digit;
      if (at > first && digit === EQUALS - 0x30) {
        if (tag < INDEXED_TAGS && firsts[tag] === 0) firsts[tag] = count + 1;
        const dataEnd = tag === dataTag ? at + 1 + this.numberAt(count - 1) : -1;
        tags[count] = tag;
        starts[count++] = at + 1;
        dataTag = tag < INDEXED_TAGS ? (DATA_TAGS[tag] as number) : (DATA_FIELDS.get(tag) ?? -1);
        if (dataEnd > 0 && dataEnd < end && bytes[dataEnd] === delimiter) at = dataEnd | 0;
      }
      while (at < end && bytes[at] !== delimiter) at++;
      // What is no field is the rest of a value that holds the delimiter, as text may in a log that uses "|".
      if (count > 0) ends[count - 1] = at;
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
    const byte = this.bytes[start] as number;
    return end === start + 1 && byte < 0x80 ? String.fromCharCode(byte) : textOf(this.bytes, start, end);
  }

  get(tag: number): string | undefined {
    const index = this.indexOf(tag);
    return index < 0 ? undefined : this.valueAt(index);
  }

  /** The value's number in `texts`. */
  text(tag: number, texts: Texts): Text {
    const index = this.indexOf(tag);
    return index < 0 ? NONE : texts.numberAt(this.bytes, this.starts[index] as number, this.ends[index] as number);
  }

  has(tag: number): boolean {
    return this.indexOf(tag) >= 0;
  }

  /** Undefined unless the value is a whole number. */
  number(tag: number): number | undefined {
    const index = this.indexOf(tag);
    const value = index < 0 ? Number.NaN : this.numberAt(index);
    return Number.isNaN(value) ? undefined : value;
  }

  flag(tag: number): boolean {
    return this.is(tag, "Y");
  }

  /** Who sends it to whom. Messages between the same two share the object, since nearly all are of a few sessions. */
  route(): Route {
    this.ownRoute ??= this.findRoute();
    return this.ownRoute;
  }

  private findRoute(): Route {
    for (const route of this.routes)
      if (this.is(TAG.SenderCompID, route.sender) && this.is(TAG.TargetCompID, route.target)) return route;
    const sender = this.get(TAG.SenderCompID) ?? "";
    const target = this.get(TAG.TargetCompID) ?? "";
    const route = { sender, target, session: sessionKey([sender, target]) };
    if (this.routes.unshift(route) > MOST_ROUTES) this.routes.pop();
    return route;
  }

  /** SendingTime(52), which is always UTC. */
  sendingTime(): Timestamp | undefined {
    const index = this.indexOf(TAG.SendingTime);
    if (index < 0) return undefined;
    const { bytes } = this;
    const start = this.starts[index] as number;
    if (!this.second || !startsWith(bytes, start, this.second.text)) {
      const match = /^(\d{4})(\d\d)(\d\d)-(\d\d):(\d\d):(\d\d)/.exec(this.valueAt(index));
      if (!match) return undefined;
      const [year = 0, month = 0, ...rest] = match.slice(1).map(Number);
      const millis = Date.UTC(year, month - 1, ...rest);
      if (!(millis >= 0 && millis < 2 ** 43)) return undefined;
      this.second = { text: match[0], seconds: millis / 1000 };
    }
    const { text, seconds } = this.second;
    const mark = start + text.length;
    return { seconds, nanos: bytes[mark] === 0x2e ? nanosAt(bytes, mark + 1, this.ends[index] as number) : 0 };
  }

  /** Whether the tag has this ASCII value, found without making a string. */
  is(tag: number, text: string): boolean {
    const index = this.indexOf(tag);
    if (index < 0) return false;
    const start = this.starts[index] as number;
    return this.ends[index] === start + text.length && startsWith(this.bytes, start, text);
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
    if (
      count < 4 ||
      this.tags[count - 1] !== TAG.CheckSum ||
      this.numberAt(1) !== trailer - (this.ends[1] as number) - 1
    )
      return false;
    const sum = checksumOf(this.view, start, trailer);
    if (delimiter === SOH) return sum === this.numberAt(count - 1);
    let delimiters = 0;
    for (let at = start; at < trailer; at++) if (bytes[at] === delimiter) delimiters++;
    // A delimiter inside a value was either that character or an SOH; the log does not say which.
    const holds = (replaced: number): boolean =>
      ((sum - replaced * (delimiter - SOH)) & 255) === this.numberAt(count - 1);
    return holds(count - 1) || holds(delimiters);
  }
}
