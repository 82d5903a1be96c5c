import { closeSync, openSync, readSync } from "node:fs";
import { Digester, type Digests, type Sized } from "../base/digest.js";

const PIECE = 1 << 18;

/** A file's digests, which may be begun in idle moments and finished from the bytes that are read for judging it. */
export class HeadStart {
  private readonly digester: Digester;
  private readonly piece = Buffer.allocUnsafe(PIECE);
  private position = 0;

  constructor(
    private readonly file: Sized,
    private readonly withSha256: boolean,
  ) {
    this.digester = new Digester(withSha256);
  }

  isOf({ path, bytes }: Sized, withSha256: boolean): boolean {
    return path === this.file.path && bytes === this.file.bytes && withSha256 === this.withSha256;
  }

  /** Reads on by itself for as long as `idle` holds. */
  readWhile(idle: () => boolean): void {
    if (this.position >= this.file.bytes) return;
    const { piece } = this;
    const fd = openSync(this.file.path, "r");
    try {
      for (let got = 1; got > 0 && idle(); this.add(piece.subarray(0, got), this.position))
        got = readSync(fd, piece, 0, Math.min(PIECE, this.file.bytes - this.position), this.position);
    } finally {
      closeSync(fd);
    }
  }

  /** Takes what it lacks of the bytes at `position`. Every byte before those has been offered. */
  add(bytes: Buffer, position: number): void {
    const known = this.position - position;
    if (known >= bytes.length) return;
    this.digester.add(known > 0 ? bytes.subarray(known) : bytes);
    this.position = position + bytes.length;
  }

  finish(): Digests {
    return this.digester.finish();
  }
}
