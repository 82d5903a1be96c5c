import { createCipheriv, createHash, type Hash } from "node:crypto";
import { readSync } from "node:fs";
import { open } from "node:fs/promises";
import { fileError } from "./errors.js";

export function sha256(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** A file's first `bytes` bytes, as it is stored. */
export interface Sized {
  path: string;
  bytes: number;
}

/** What a file is known by. Null is one that was not taken. */
export interface Digests {
  /**
   * AES-GMAC under a fixed key, which is several times faster than SHA-256. It tells a file that has changed, though
   * not one that was forged to match.
   */
  fingerprint: string | null;
  sha256: string | null;
}

/** By the strongest that both have. False if they have none in common. */
export function sameDigests(a: Partial<Digests>, b: Partial<Digests>): boolean {
  return a.sha256 && b.sha256 ? a.sha256 === b.sha256 : Boolean(a.fingerprint) && a.fingerprint === b.fingerprint;
}

/** Any would do, but stored runs depend on it. */
const [KEY, NONCE] = [Buffer.from("certsheet input."), Buffer.alloc(12)];

export class Digester {
  private readonly mac = createCipheriv("aes-128-gcm", KEY, NONCE);
  private readonly hash: Hash | undefined;

  constructor(withSha256: boolean) {
    this.hash = withSha256 ? createHash("sha256") : undefined;
  }

  add(chunk: Buffer): void {
    this.mac.setAAD(chunk);
    this.hash?.update(chunk);
  }

  finish(): Digests {
    this.mac.final();
    return { fingerprint: this.mac.getAuthTag().toString("hex"), sha256: this.hash?.digest("hex") ?? null };
  }
}

export async function digestsOf(file: Sized, withSha256: boolean): Promise<Digests> {
  const digester = new Digester(withSha256);
  await forEachChunk(file, (chunk) => digester.add(chunk));
  return digester.finish();
}

export async function sha256OfFile(path: string, bytes: number): Promise<string> {
  const hash = createHash("sha256");
  await forEachChunk({ path, bytes }, (chunk) => hash.update(chunk));
  return hash.digest("hex");
}

async function forEachChunk({ path, bytes }: Sized, take: (chunk: Buffer) => void): Promise<void> {
  try {
    const file = await open(path);
    try {
      // One buffer, small enough to stay in the processor's cache from the read to the hashing.
      const chunk = Buffer.allocUnsafe(1 << 18);
      for (let left = bytes, got = 1; left > 0 && got > 0; left -= got) {
        got = readSync(file.fd, chunk, 0, Math.min(left, chunk.length), null);
        take(chunk.subarray(0, got));
      }
    } finally {
      await file.close();
    }
  } catch (error) {
    throw fileError("read", path, error);
  }
}
