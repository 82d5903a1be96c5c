import type { Millis } from "../base/time.js";
import { type ByteSource, fromChunks } from "../capture/byte-source.js";
import type { Reader } from "../capture/reader.js";

/** Something that `watch` listens to. It hands its readers to the Port that it was started with. */
export interface Source {
  /** "standard input", "tap 127.0.0.1:9001 to 192.0.2.1:9001". */
  about: string;
  /** Its readers end once they have given what had come by now. */
  stop(): void;
}

export interface Port {
  /** Reads a capture or a log from these bytes. It rejects if they are neither, and leaves the watch running. */
  read(bytes: ByteSource, name: string): Promise<Reader>;
  /** Ends the watch with an error. */
  fail(error: unknown): void;
  /** Keeps the watch going though no reader is open, until the function that it returns is called. */
  hold(): () => void;
  /** Traffic since then, on the wall clock, may have been lost on our side. */
  missed(since: Millis, reason: string): void;
  /** Tells the operator at once. It is kept among the result's warnings too. */
  warn(text: string): void;
  /** Tells the operator, and is not kept. */
  tell(text: string): void;
}

/** Bytes that are pushed at one end and read at the other. */
export class ByteQueue implements ByteSource {
  /** How many bytes wait to be read. */
  backlog = 0;
  private readonly chunks: Buffer[] = [];
  private total = 0;
  private ended = false;
  private wake = (): void => {};

  /** `onTaken` is told the size of each chunk as it leaves the queue. */
  constructor(private readonly onTaken: (length: number) => void) {}

  readonly read = fromChunks(async () => {
    while (this.chunks.length === 0 && !this.ended) await new Promise<void>((resolve) => (this.wake = resolve));
    const chunk = this.chunks.shift();
    const length = chunk?.length ?? 0;
    this.backlog -= length;
    this.total += length;
    this.onTaken(length);
    return chunk;
  });

  readonly taken = (): number => this.total;
  readonly damage = (): undefined => undefined;
  readonly close = async (): Promise<void> => this.end();

  push(chunk: Buffer): void {
    if (this.ended || chunk.length === 0) return;
    this.chunks.push(chunk);
    this.backlog += chunk.length;
    this.wake();
  }

  end(): void {
    this.ended = true;
    this.wake();
  }
}
