import type { Timestamp } from "../../base/time.js";
import type { Warnings } from "../../base/warnings.js";
import type { ByteWindow } from "../../capture/byte-window.js";
import { Frame } from "../../capture/frame.js";
import type { LogFormat, Reader } from "../../capture/reader.js";
import { LogClock, stampIn } from "./log-clock.js";
import { BEGIN, FixMessage, type Head, headAt, isTrailer, MOST_MESSAGE_BYTES, SOH, TRAILER } from "./message.js";

/** A line of an engine's event log that bears on the session. */
export interface LogEvent {
  kind: "disconnect" | "attempt";
  /** The two CompIDs, if the line names them. */
  between: readonly [string, string] | undefined;
}

/** What a Frame from a log carries. `stem` ties a QuickFIX event log to its message log. */
export type LogRecord = { stem: string } & ({ message: FixMessage; timed: boolean } | { event: LogEvent });

const NEWLINE = 0x0a;
/** As the C++, Java, .NET and Go engines word them. */
const ATTEMPT = /connecting to |ConnectException|connection attempt/i;
const NOT_A_LOSS = /refused|failed to connect|connection failed|already disconnected|reconnect/i;
const DISCONNECT =
  /\bdisconnect(ing|ed)\b|socket (error|exception)|connection (reset|closed|lost)|timed out waiting for heartbeat|session timeout/i;
/** Messages of the exchange's that answer the client's. */
const REPLIES = new Set(["8", "9", "j", "3", "4", "UC"]);

/** FIX logs. One is made for each run, so that an event log can take its clock from its message log. */
export function fixLogs(): LogFormat {
  const clocks = new Map<string, LogClock>();
  return {
    name: "FIX",
    // QuickFIX's message store holds a second copy of what was sent.
    ignores: (name) => /\.(body|header|seqnums|session|senderseqnums|targetseqnums)$/.test(name),
    needsOthers: (name) => /event[^/\\]*$/i.test(name),
    open(window, name, warnings) {
      const stem = name.replace(/[._-]?(messages?|events?)(?=[^/\\]*$).*$/i, "");
      clocks.set(stem, clocks.get(stem) ?? new LogClock());
      return new LogReader(window, name, stem, clocks.get(stem) as LogClock, warnings);
    },
  };
}

/** Finds FIX messages, and an engine's events, in text as engines and people leave it. */
class LogReader implements Reader {
  readonly frame: Frame;
  readonly simulated = false;
  private readonly message = new FixMessage();
  private line = 1;
  /** The next line end in the window, if it has been looked for. A log with none is then searched once. */
  private newline = -1;
  private ended = false;
  /** Whether the current line has had a message, and so its prefix. */
  private midLine = false;
  /** The prefix of the current line, if the line goes on after a message. */
  private prefix = "";

  constructor(
    private readonly window: ByteWindow,
    name: string,
    private readonly stem: string,
    private readonly clock: LogClock,
    private readonly warnings: Warnings,
  ) {
    this.frame = new Frame(name);
    this.frame.inLog = true;
    this.frame.time = 0;
  }

  get bytesRead(): number {
    return this.window.source.taken();
  }

  next(): boolean {
    const { window } = this;
    while (window.start < window.end) {
      const { bytes, start, end } = window;
      const whole = this.ended || end - start >= MOST_MESSAGE_BYTES;
      let at = start;
      while (at < end && bytes[at] !== NEWLINE && !(bytes[at] === 0x38 && beginsAt(bytes, at, end))) at++;
      if (at === end || bytes[at] === NEWLINE) {
        if (at === end && !whole) return false;
        if (this.takeText(at)) return true;
        continue;
      }
      const head = headAt(bytes, at, end);
      if (!head && !whole && end - at < 40 && !bytes.subarray(at, end).includes(NEWLINE)) return false;
      const taken = head
        ? this.takeMessage(at, head, whole)
        : this.passOver(at, /^8=FIXT?\.\d/.test(bytes.toString("latin1", at, at + 8)));
      if (taken !== false) return taken === true;
    }
    return false;
  }

  async refill(): Promise<boolean> {
    while (!this.ended) {
      this.ended = !(await this.window.fill());
      this.newline = -1;
      if (this.next()) return true;
    }
    const damage = this.window.source.damage();
    if (damage) this.warnings.add(`${this.frame.file} ends at line ${this.line}: ${damage}`);
    return false;
  }

  close(): Promise<void> {
    return this.window.source.close();
  }

  /** Takes the rest of a line that holds no further message. True if it is an event. */
  private takeText(end: number): boolean {
    const { window, line } = this;
    const { start } = window;
    const text = this.midLine ? "" : window.bytes.toString("latin1", start, Math.min(end, start + 500));
    const complete = end < window.end;
    // A line that outgrows the window is cut short of its end, where a message may be starting.
    window.start = complete ? end + 1 : this.ended ? end : end - BEGIN.length;
    if (complete) {
      this.line++;
      this.midLine = false;
    }
    if (text === "") return false;
    const kind =
      ATTEMPT.test(text) && !/disconnecting/i.test(text)
        ? "attempt"
        : DISCONNECT.test(text) && !NOT_A_LOSS.test(text)
          ? "disconnect"
          : undefined;
    const stamp = kind && stampIn(window.bytes, start, start + text.length);
    const time = stamp && this.clock.ofEvent(stamp);
    if (!kind || !time) return false;
    const [, sender, target] = /FIXT?\.\d\.\d:([^\s/:>]+?)(?:\/[^\s>]*)?->([^\s/:,>\]]+)/.exec(text) ?? [];
    this.yield(line, time, {
      stem: this.stem,
      event: { kind, between: sender && target ? [sender, target] : undefined },
    });
    return true;
  }

  /** Undefined if more bytes are needed, and false if the message is garbled. */
  private takeMessage(start: number, { delimiter, trailerAt }: Head, whole: boolean): boolean | undefined {
    const { window, line, message } = this;
    const { bytes } = window;
    const prefixAt = Math.max(window.start, start - 300);
    let end = trailerAt + TRAILER - 1;
    if (delimiter.length === 1 && end <= window.end && isTrailer(bytes, trailerAt, delimiter.charCodeAt(0))) {
      message.read(bytes, start, end, delimiter.charCodeAt(0));
    } else {
      const found = this.findEnd(start, delimiter);
      if (found === undefined && !whole) return undefined;
      if (!found) return this.passOver(start, true);
      end = found;
      const text = bytes
        .toString("latin1", start, end)
        .replaceAll(delimiter, delimiter.length > 1 ? "\x01" : delimiter);
      const readings = [
        joinLines(text, this.prefixBefore(prefixAt, start)),
        text.replace(/\r?\n/g, ""),
        text.replaceAll("\r\n", "\n"),
        text,
      ];
      const read = (each: string): FixMessage =>
        message.read(Buffer.from(each, "latin1"), 0, each.length, delimiter.length > 1 ? SOH : delimiter.charCodeAt(0));
      if (!readings.some((each) => read(each).valid)) read(readings[0] as string);
    }
    if (message.msgType === "") return this.passOver(start, true);
    if (!message.valid)
      this.warn("invalid", "a message's BodyLength or CheckSum is wrong, as after anonymising; it was kept");
    this.countLines(start, end);
    const time = this.clock.ofMessage(
      this.midLine ? undefined : stampIn(bytes, prefixAt, start),
      message.sendingTime(),
    );
    this.prefix = bytes[end + 1] === NEWLINE || bytes[end] === NEWLINE ? "" : this.prefixBefore(prefixAt, start);
    this.midLine = true;
    window.start = end;
    this.yield(line, time, { stem: this.stem, message, timed: time !== undefined });
    // Where each direction has its own file, a reply may carry the same millisecond as its request.
    if (REPLIES.has(message.msgType)) this.frame.time += 0.001;
    return true;
  }

  private countLines(start: number, end: number): void {
    const { bytes } = this.window;
    for (let at = start; ; at = this.newline + 1) {
      if (this.newline < at) {
        const found = bytes.indexOf(NEWLINE, at);
        this.newline = found < 0 ? bytes.length : found;
      }
      if (this.newline >= end) return;
      this.line++;
    }
  }

  private prefixBefore(from: number, start: number): string {
    return this.midLine ? this.prefix : this.window.bytes.toString("latin1", from, start);
  }

  /** For a message that is split or whose length is wrong. False if the next starts first; undefined if neither comes. */
  private findEnd(start: number, delimiter: string): number | false | undefined {
    const { bytes, end } = this.window;
    const rest = bytes.subarray(0, Math.min(end, start + MOST_MESSAGE_BYTES));
    let next = rest.indexOf(BEGIN, start + 1);
    while (next >= 0 && !headAt(bytes, next, end)) next = rest.indexOf(BEGIN, next + 1);
    const text = rest.toString("latin1", start, next < 0 ? rest.length : next);
    const quoted = delimiter.replace(/\W/g, "\\$&");
    // A line may be split anywhere, so the trailer may start the next line, after its prefix.
    const trailer = new RegExp(`${quoted}(?:\\r?\\n[^\\n=]*?)?10=\\d{3}(?=\\D|$)`).exec(text);
    const split = trailer ?? new RegExp(`${quoted}(?:10?|10=\\d{0,2})\\r?\\n[^\\n]*?\\d(?=${quoted})`).exec(text);
    return split ? start + split.index + split[0].length : next < 0 ? undefined : false;
  }

  private passOver(start: number, garbled: boolean): false {
    if (garbled) this.warn("garbled", "a garbled FIX message was skipped");
    this.window.start = start + BEGIN.length;
    if (!this.midLine) this.prefix = "";
    this.midLine = true;
    return false;
  }

  private warn(kind: string, what: string): void {
    const { file } = this.frame;
    this.warnings.repeat(`${kind} ${file}`, () => `${file} line ${this.line}: ${what}`);
  }

  private yield(line: number, time: Timestamp | undefined, record: LogRecord): void {
    const { frame } = this;
    frame.frame = line;
    frame.record = record;
    if (!time) return;
    frame.seconds = time.seconds;
    frame.nanos = time.nanos;
    frame.time = time.seconds * 1000 + time.nanos / 1e6;
  }
}

function beginsAt(bytes: Buffer, start: number, end: number): boolean {
  for (let at = 0; at < BEGIN.length; at++) if (start + at >= end || bytes[start + at] !== BEGIN[at]) return false;
  return true;
}

/** Joins a message's lines, less the prefix of each that has one shaped like the first line's. */
function joinLines(text: string, prefix: string): string {
  const shape = (each: string): string => each.replace(/\d/g, "0");
  const bare = (line: string, index: number): string =>
    index > 0 && shape(line.slice(0, prefix.length)) === shape(prefix) ? line.slice(prefix.length) : line;
  return text.split(/\r?\n/).map(bare).join("");
}
