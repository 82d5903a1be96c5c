import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { fileError } from "./errors.js";

export function sha256(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** Of a file's first `bytes` bytes, as it is stored. */
export async function sha256OfFile(path: string, bytes: number): Promise<string> {
  const hash = createHash("sha256");
  try {
    if (bytes > 0)
      for await (const chunk of createReadStream(path, { end: bytes - 1, highWaterMark: 1 << 20 }))
        hash.update(chunk as Buffer);
  } catch (error) {
    throw fileError("read", path, error);
  }
  return hash.digest("hex");
}
