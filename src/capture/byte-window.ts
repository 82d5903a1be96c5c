import type { ByteSource } from "./byte-source.js";

/** The largest record that can be read: twice tcpdump's greatest snap length. */
export const MAX_RECORD = 1 << 19;
/** Two of these fit in a core's own cache. */
const CHUNK = 1 << 18;

/**
 * The unread part of a source, as bytes[start..end]. Two buffers take turns, so the next chunk is read while this one
 * is parsed. Each has room in front for the record that the chunk before it left unfinished.
 */
export class ByteWindow {
  bytes: Buffer = Buffer.allocUnsafeSlow(MAX_RECORD + CHUNK);
  view: DataView = new DataView(this.bytes.buffer);
  start = 0;
  end = 0;
  /** The tray of a Sieve that `bytes` is, if it is one. */
  tray: number | undefined;
  private own = this.bytes;
  private spare: Buffer = Buffer.allocUnsafeSlow(MAX_RECORD + CHUNK);
  private reading: Promise<number> | undefined;
  private toSkip = 0;

  constructor(readonly source: ByteSource) {}

  /** Whether a record has been begun and not finished. */
  get midRecord(): boolean {
    return this.end > this.start || this.toSkip > 0;
  }

  /** Passes over `length` bytes, which need not have arrived yet. */
  skip(length: number): void {
    const here = Math.min(length, this.end - this.start);
    this.start += here;
    this.toSkip = length - here;
  }

  /** Brings in more bytes; false at the end. Earlier offsets into `bytes` no longer hold afterwards. */
  async fill(): Promise<boolean> {
    const loan = this.source.lend && (await this.source.lend());
    if (loan) {
      this.moveTo(loan.bytes, loan.bytes.length, loan.tray);
      return true;
    }
    const length = await (this.reading ?? this.source.read(this.spare, MAX_RECORD));
    if (length === 0) return false;
    [this.own, this.spare] = [this.spare, this.own];
    this.moveTo(this.own, MAX_RECORD + length, undefined);
    this.reading = this.source.read(this.spare, MAX_RECORD);
    // A failed read is reported by the fill that awaits it, or not at all if the reader has stopped.
    this.reading.catch(() => {});
    return true;
  }

  /** Fills until `length` bytes are there or the source ends, and gives what is there. */
  async peek(length: number): Promise<Buffer> {
    while (this.end - this.start < length && (await this.fill()));
    return this.bytes.subarray(this.start, Math.min(this.end, this.start + length));
  }

  private moveTo(bytes: Buffer, end: number, tray: number | undefined): void {
    const start = MAX_RECORD - (this.end - this.start);
    this.bytes.copy(bytes, start, this.start, this.end);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.tray = tray;
    this.start = start;
    this.end = end;
    this.skip(this.toSkip);
  }
}
