import { createHash } from "node:crypto";
import { readSync } from "node:fs";
import { open } from "node:fs/promises";
import { fileError } from "./errors.js";

export function sha256(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** Of a file's first `bytes` bytes, as it is stored. */
export async function sha256OfFile(path: string, bytes: number): Promise<string> {
  const hash = createHash("sha256");
  try {
    const file = await open(path);
    try {
      // One buffer, small enough to stay in the processor's cache from the read to the hashing.
      const chunk = Buffer.allocUnsafe(1 << 18);
      for (let left = bytes, got = 1; left > 0 && got > 0; left -= got) {
        got = readSync(file.fd, chunk, 0, Math.min(left, chunk.length), null);
        hash.update(chunk.subarray(0, got));
      }
    } finally {
      await file.close();
    }
  } catch (error) {
    throw fileError("read", path, error);
  }
  return hash.digest("hex");
}

export interface Sized {
  path: string;
  bytes: number;
}

/** Null for a file that cannot be read: its reader reports that, and one that goes missing later must not cost the run. */
export async function sha256OfEach(files: readonly Sized[]): Promise<(string | null)[]> {
  const digests: (string | null)[] = [];
  for (const { path, bytes } of files) digests.push(await sha256OfFile(path, bytes).catch(() => null));
  return digests;
}
