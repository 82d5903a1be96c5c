import { open } from "node:fs/promises";
import { fileError } from "../base/errors.js";
import { type ByteSource, counting, regularFile } from "./byte-source.js";
import { gunzipped } from "./gunzip.js";
import { standardInput } from "./standard-input.js";

export const STANDARD_INPUT = "-";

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

async function file(path: string): Promise<ByteSource> {
  const fail = (error: unknown): never => {
    throw fileError("read", path, error);
  };
  const handle = await open(path, "r").catch(fail);
  const close = (): Promise<void> => handle.close();
  if ((await handle.stat()).isFile()) return regularFile(handle.fd, path, close);
  // A named pipe could hold this thread up.
  return counting(
    async (into, offset) => (await handle.read(into, offset, into.length - offset, null).catch(fail)).bytesRead,
    close,
  );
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
