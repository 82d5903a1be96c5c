import type { Chunk } from "./stream.js";

/** The bytes of a stream that do not yet make a whole message, as bytes[start..end]. */
export class StreamBuffer {
  bytes: Buffer = Buffer.alloc(0);
  view: DataView = new DataView(this.bytes.buffer);
  start = 0;
  end = 0;
  /** How many bytes of the stream came before bytes[0], lost ones included. */
  private before = 0;

  /** The position of bytes[at] in the stream. */
  offsetOf(at: number): number {
    return this.before + at;
  }

  append({ bytes, start, end }: Pick<Chunk, "bytes" | "start" | "end">): void {
    const length = end - start;
    if (this.end + length > this.bytes.length) {
      const { bytes: old } = this;
      const needed = this.end - this.start + length;
      if (needed * 2 > old.length) {
        this.bytes = Buffer.allocUnsafeSlow(Math.max(1024, needed * 2));
        this.view = new DataView(this.bytes.buffer);
      }
      old.copy(this.bytes, 0, this.start, this.end);
      this.before += this.start;
      this.end -= this.start;
      this.start = 0;
    }
    this.end += bytes.copy(this.bytes, this.end, start, end);
  }

  /** Drops what is held, because `lost` bytes are missing after it. */
  skip(lost: number): void {
    this.start = this.end;
    this.before += lost;
  }
}
