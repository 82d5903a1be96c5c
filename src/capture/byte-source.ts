import { readSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { fileError } from "../base/errors.js";

/** A source's next bytes in a buffer of its own, after MAX_RECORD bytes of room. They hold until the loan after next is asked for. */
export interface Loan {
  bytes: Buffer;
  /** The tray of a Sieve that holds them, if they have been sifted. */
  tray: number | undefined;
}

/** Bytes from a file or a pipe, decompressed if they are gzip. */
export interface ByteSource {
  /** The bytes are a file's as it is stored, so another thread could read them. */
  plain?: boolean;
  /** In place of `read`, until it gives undefined. */
  lend?(): Promise<Loan | undefined>;
  /** Fills `into` from `offset` with what is ready. 0 is the end. */
  read(into: Buffer, offset: number): Promise<number>;
  close(): Promise<void>;
  /** How much of the file as stored has been taken. */
  taken(): number;
  /** Why the bytes ended early, if they did. */
  damage(): string | undefined;
}

export function fromChunks(next: () => Promise<Buffer | undefined>): ByteSource["read"] {
  let rest: Buffer | undefined;
  return async (into, offset) => {
    if (!rest?.length) rest = await next();
    const length = rest?.copy(into, offset) ?? 0;
    rest = rest?.subarray(length);
    return length;
  };
}

/** A source of bytes as they are stored. */
export function counting(read: ByteSource["read"], close: ByteSource["close"]): ByteSource {
  let taken = 0;
  return {
    async read(into, offset) {
      const length = await read(into, offset);
      taken += length;
      return length;
    },
    close,
    taken: () => taken,
    damage: () => undefined,
  };
}

/** Bytes read between turns of the event loop, in which signals and timers are served. */
const BETWEEN_TURNS = 1 << 22;

/** It is read on this thread, so that its bytes arrive in this core's cache. */
export function regularFile(fd: number, name: string, close: ByteSource["close"]): ByteSource {
  let sinceTurn = 0;
  const source = counting(async (into, offset) => {
    let length: number;
    try {
      length = readSync(fd, into, offset, into.length - offset, null);
    } catch (error) {
      throw fileError("read", name, error);
    }
    sinceTurn += length;
    if (sinceTurn >= BETWEEN_TURNS) sinceTurn = await setImmediate(0);
    return length;
  }, close);
  return { ...source, plain: true };
}
