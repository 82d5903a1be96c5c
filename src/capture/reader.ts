import { UserError } from "../base/errors.js";
import { encodingOf, type TextEncoding } from "../base/text-file.js";
import { type Millis, SECOND } from "../base/time.js";
import type { Warnings } from "../base/warnings.js";
import { type ByteSource, fromChunks } from "./byte-source.js";
import { ByteWindow } from "./byte-window.js";
import { describeForeign, isKnownForeign } from "./foreign.js";
import { DamagedCapture, type Format, Frame, type RecordLayout } from "./frame.js";
import { isPcap, PCAP_HEADER, Pcap } from "./pcap.js";
import { isPcapng, Pcapng } from "./pcapng.js";
import type { Records } from "./records.js";

/** The file can be opened, but holds no capture. */
export class NotACapture extends UserError {}

/** Interfaces are written in turns, so a little disorder is normal. */
const NORMAL_DISORDER = 2 * SECOND;

/** Reads one input, frame by frame. `next` is synchronous, since a promise for each frame would cost more than it. */
export interface Reader {
  readonly frame: Frame;
  readonly bytesRead: number;
  readonly simulated: boolean;
  /** Of the records that come next, in a file that another thread could read. */
  readonly plainLayout?: RecordLayout;
  /** Moves to the next frame if it is already in memory. After false, call `refill`. */
  next(): boolean;
  /** Lets `take` have any of the records in memory whose time is before `until`. */
  skim?(until: Millis, take: (records: Records) => void): void;
  /** Puts the frame back, and gives the records from it on; undefined if they cannot be skimmed. Then call `resume`. */
  putBack?(): Records | undefined;
  /** Moves to the first of those records that was not taken. There must be one. */
  resume?(records: Records): void;
  /** Reads on and moves to the next frame; false at the end of the file. */
  refill(): Promise<boolean>;
  close(): Promise<void>;
}

/** How a protocol reads its text logs. */
export interface LogFormat {
  name: string;
  /** Whether a file found in a folder is to be passed over. */
  ignores(name: string): boolean;
  /** Whether a file's times can be read only once the other files have been looked at. */
  needsOthers(name: string): boolean;
  /** The window holds UTF-8, whatever the file does. */
  open(window: ByteWindow, name: string, warnings: Warnings): Reader;
}

/** Opens a capture; or, given `logs`, any other file as a log. */
export async function openReader(
  source: ByteSource,
  name: string,
  warnings: Warnings,
  logs?: LogFormat,
): Promise<Reader> {
  const window = new ByteWindow(source);
  try {
    const head = await window.peek(PCAP_HEADER);
    if (head.length === 0) throw new NotACapture(`${name} is empty${becauseOf(source.damage())}`);
    if (!isPcap(head) && !isPcapng(head)) {
      if (logs && !isKnownForeign(head)) return logs.open(asUtf8(window, encodingOf(head)), name, warnings);
      throw new NotACapture(`${name} is not a pcap or pcapng capture: ${describeForeign(head)}`);
    }
    if (head.length < PCAP_HEADER) throw new NotACapture(`${name} ends inside its file header`);
    return new CaptureReader(name, window, isPcap(head) ? new Pcap(window) : new Pcapng(window, warnings), warnings);
  } catch (error) {
    await source.close();
    throw error;
  }
}

function asUtf8(window: ByteWindow, encoding: TextEncoding): ByteWindow {
  if (encoding === "utf-8") return window;
  const decoder = new TextDecoder(encoding);
  const read = fromChunks(async () => {
    let text = "";
    while (text === "" && (window.start < window.end || (await window.fill()))) {
      text = decoder.decode(window.bytes.subarray(window.start, window.end), { stream: true });
      window.start = window.end;
    }
    return Buffer.from(text);
  });
  return new ByteWindow({ ...window.source, read, lend: undefined });
}

class CaptureReader implements Reader {
  readonly frame: Frame;
  private latest = -Infinity;
  private stopped = false;

  constructor(
    name: string,
    private readonly window: ByteWindow,
    private readonly format: Format,
    private readonly warnings: Warnings,
  ) {
    this.frame = new Frame(name);
  }

  get simulated(): boolean {
    return this.format.simulated ?? false;
  }

  get plainLayout(): RecordLayout | undefined {
    return this.window.source.plain ? this.format.layout : undefined;
  }

  get bytesRead(): number {
    return this.window.source.taken();
  }

  next(): boolean {
    const { frame } = this;
    try {
      if (this.stopped || !this.format.next(frame)) return false;
    } catch (error) {
      this.stopAt(error);
      return false;
    }
    frame.bytes = this.window.bytes;
    frame.view = this.window.view;
    frame.time = frame.seconds * 1000 + frame.nanos / 1e6;
    if (frame.note) return true;
    frame.frame++;
    if (frame.time > this.latest) this.latest = frame.time;
    else if (frame.time < this.latest - NORMAL_DISORDER) this.warnOfDisorder();
    return true;
  }

  skim(until: Millis, take: (records: Records) => void): void {
    const records = this.records(until);
    if (!records) return;
    take(records);
    this.latest = records.latest;
  }

  putBack(): Records | undefined {
    const { window, frame } = this;
    const records = frame.note ? undefined : this.records(Infinity);
    if (!records) return undefined;
    window.start = frame.start - this.format.recordHeader;
    frame.frame--;
    records.next = frame.time;
    return records;
  }

  resume({ latest }: Records): void {
    this.latest = latest;
    if (!this.next()) throw new Error(`no record was left to resume ${this.frame.file} from`);
  }

  async refill(): Promise<boolean> {
    while (!this.stopped && (await this.window.fill())) if (this.next()) return true;
    if (this.stopped) return false;
    const { file, frame } = this.frame;
    const damage = this.window.source.damage();
    if (this.window.midRecord) this.warnings.add(`${file} ends inside frame ${frame + 1}${becauseOf(damage)}`);
    else if (damage) this.warnings.add(`${file} ends after frame ${frame}${becauseOf(damage)}`);
    return false;
  }

  close(): Promise<void> {
    return this.window.source.close();
  }

  private records(until: Millis): Records | undefined {
    const { window, frame, latest } = this;
    const { layout } = this.format;
    return layout && { window, frame, layout, until, latest, leeway: NORMAL_DISORDER, next: Number.NaN };
  }

  private stopAt(error: unknown): void {
    if (!(error instanceof DamagedCapture)) throw error;
    const { file, frame } = this.frame;
    if (frame === 0) throw new NotACapture(`${file} is damaged before its first frame: ${error.message}`);
    this.warnings.add(`${file} is damaged after frame ${frame}: ${error.message}. The rest of it was not read`);
    this.stopped = true;
  }

  private warnOfDisorder(): void {
    const { file, frame, time } = this.frame;
    const seconds = Math.round((this.latest - time) / SECOND);
    this.warnings.repeat(
      `disorder ${file}`,
      () => `${file} goes back ${seconds} s in time at frame ${frame}; sort it with reordercap and run again`,
    );
    this.latest = time;
  }
}

function becauseOf(damage: string | undefined): string {
  return damage === undefined ? "" : `: ${damage}`;
}
