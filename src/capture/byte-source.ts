import { readSync } from "node:fs";
import { open } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { createGunzip } from "node:zlib";
import { errorCode, fileError, messageOf } from "../base/errors.js";

export const STANDARD_INPUT = "-";

/** Bytes from a file or a pipe, decompressed if they are gzip. */
export interface ByteSource {
  /** Fills `into` from `offset` with what is ready. 0 is the end. */
  read(into: Buffer, offset: number): Promise<number>;
  close(): Promise<void>;
  /** How much of the file as stored has been taken. */
  taken(): number;
  /** Why the bytes ended early, if they did. */
  damage(): string | undefined;
}

export async function openBytes(path: string): Promise<ByteSource> {
  return decompressed(path === STANDARD_INPUT ? standardInput() : await file(path));
}

/** The source's bytes, or what they expand to if they are gzip. */
export async function decompressed(stored: ByteSource): Promise<ByteSource> {
  const { head, source } = await peek(stored, 2, 2);
  return head[0] === 0x1f && head[1] === 0x8b ? gunzipped(source) : source;
}

/** The first bytes, at least `least` of them unless it ends, and a source that still starts with them. */
export async function peek(
  stored: ByteSource,
  most: number,
  least: number,
): Promise<{ head: Buffer; source: ByteSource }> {
  const head = Buffer.alloc(most);
  let length = 0;
  try {
    for (let got = 1; got > 0 && length < least; length += got) got = await stored.read(head, length);
  } catch (error) {
    await stored.close();
    throw error;
  }
  const read = head.subarray(0, length);
  return { head: read, source: { ...stored, read: afterChunk(read, stored.read) } };
}

/** Bytes read between turns of the event loop, in which signals and timers are served. */
const BETWEEN_YIELDS = 1 << 22;

async function file(path: string): Promise<ByteSource> {
  const fail = (error: unknown): never => {
    throw fileError("read", path, error);
  };
  const handle = await open(path, "r").catch(fail);
  const regular = (await handle.stat()).isFile();
  let taken = 0;
  let yieldedAt = 0;
  return {
    async read(into, offset) {
      const length = into.length - offset;
      if (taken - yieldedAt >= BETWEEN_YIELDS) {
        yieldedAt = taken;
        await setImmediate();
      }
      try {
        // Read on this thread, a file's bytes arrive in this core's cache. A named pipe could hold the thread up.
        const got = regular
          ? readSync(handle.fd, into, offset, length, null)
          : (await handle.read(into, offset, length, null)).bytesRead;
        taken += got;
        return got;
      } catch (error) {
        return fail(error);
      }
    },
    close: () => handle.close(),
    taken: () => taken,
    damage: () => undefined,
  };
}

function standardInput(): ByteSource {
  const chunks: AsyncIterator<Buffer, undefined> = process.stdin[Symbol.asyncIterator]();
  let taken = 0;
  return {
    read: fromChunks(async () => {
      const { value } = await chunks.next().catch((error: unknown) => {
        throw fileError("read", "standard input", error);
      });
      taken += value?.length ?? 0;
      return value;
    }),
    close: async () => void process.stdin.destroy(),
    taken: () => taken,
    damage: () => undefined,
  };
}

/** Small, since deflate can grow it a thousandfold before anything is consumed. */
const COMPRESSED_CHUNK = 1 << 16;

/** Driven by hand: a piped stream that fails discards output that it holds, and a cut file must yield all it has. */
function gunzipped(stored: ByteSource): ByteSource {
  const gunzip = createGunzip({ chunkSize: 1 << 18 });
  const compressed = Buffer.allocUnsafe(COMPRESSED_CHUNK);
  const ready: Buffer[] = [];
  let damage: string | undefined;
  let wake = (): void => {};
  gunzip.on("data", (chunk: Buffer) => ready.push(chunk));
  gunzip.on("close", () => wake());
  gunzip.on("error", (error) => {
    const cut = errorCode(error) === "Z_BUF_ERROR";
    damage = cut ? "its gzip stream is cut short" : `its gzip stream is damaged (${messageOf(error)})`;
  });
  return {
    ...stored,
    read: fromChunks(async () => {
      while (ready.length === 0 && !gunzip.closed) {
        const length = await stored.read(compressed, 0);
        if (gunzip.closed) break;
        await new Promise<void>((resolve) => {
          wake = resolve;
          if (length === 0) gunzip.end();
          else gunzip.write(compressed.subarray(0, length), () => resolve());
        });
      }
      return ready.shift();
    }),
    close() {
      gunzip.destroy();
      return stored.close();
    },
    damage: () => damage,
  };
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

function afterChunk(chunk: Buffer, read: ByteSource["read"]): ByteSource["read"] {
  let rest = chunk;
  return async (into, offset) => {
    if (rest.length === 0) return read(into, offset);
    const length = rest.copy(into, offset);
    rest = rest.subarray(length);
    return length;
  };
}
