import { closeSync, constants, fdatasync, ftruncateSync, openSync, readSync, writeSync } from "node:fs";
import { fileError } from "../base/errors.js";

/** A file that only its owner can read, written straight through to the kernel so that kill -9 loses nothing of it. */
export class Spool {
  broken = false;
  private descriptor: number | undefined;
  private length = 0;
  private syncing = false;
  private synced = 0;

  /** A file that is there already is written over from its start, and not cut short. */
  constructor(
    readonly path: string,
    private readonly onBreak: (reason: string) => void,
  ) {}

  /** A write that fails leaves the file as it was before it, and is the last. */
  write(bytes: Uint8Array): void {
    if (this.broken) return;
    try {
      this.descriptor ??= openSync(this.path, constants.O_WRONLY | constants.O_CREAT, 0o600);
      for (let done = 0; done < bytes.length; )
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, this.length + done);
      this.length += bytes.length;
    } catch (error) {
      this.broken = true;
      this.trim();
      this.onBreak(fileError("write", this.path, error).message);
    }
  }

  /** Asks the kernel to put it on the disk, without waiting. */
  sync(): void {
    if (this.descriptor === undefined || this.syncing || this.synced === this.length) return;
    this.syncing = true;
    this.synced = this.length;
    fdatasync(this.descriptor, () => (this.syncing = false));
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private trim(): void {
    try {
      if (this.descriptor !== undefined) ftruncateSync(this.descriptor, this.length);
    } catch {
      // A reader warns of the half-written block at its end.
    }
  }
}

/** A file's first bytes, at most `length` of them. */
export function headOf(path: string, length: number): Buffer {
  const head = Buffer.alloc(length);
  const file = openSync(path, "r");
  try {
    return head.subarray(0, readSync(file, head));
  } finally {
    closeSync(file);
  }
}
