import { createGunzip } from "node:zlib";
import { errorCode, messageOf } from "../base/errors.js";
import { type ByteSource, fromChunks } from "./byte-source.js";

/** Small, since deflate can grow it a thousandfold before anything is consumed. */
const COMPRESSED_CHUNK = 1 << 16;
/** How many expanded chunks may wait. */
const MOST_READY = 4;

/**
 * zlib expands the next chunk on another thread while the last is being read. It is driven by hand: a piped stream that
 * fails discards output that it holds, and a cut file must yield all it has.
 */
export function gunzipped(stored: ByteSource): ByteSource {
  const gunzip = createGunzip({ chunkSize: 1 << 20 });
  const ready: Buffer[] = [];
  let damage: string | undefined;
  let failure: { error: unknown } | undefined;
  let wakeReader = (): void => {};
  let wakePump = (): void => {};
  // The reader wakes only once the pump has given zlib more to do.
  const tellReader = (): void => void setImmediate(() => wakeReader());
  gunzip.on("data", (chunk: Buffer) => {
    ready.push(chunk);
    tellReader();
  });
  gunzip.on("close", tellReader);
  gunzip.on("error", (error) => {
    const cut = errorCode(error) === "Z_BUF_ERROR";
    damage = cut ? "its gzip stream is cut short" : `its gzip stream is damaged (${messageOf(error)})`;
  });

  async function pump(): Promise<void> {
    const compressed = Buffer.allocUnsafe(COMPRESSED_CHUNK);
    while (!gunzip.destroyed) {
      const length = await stored.read(compressed, 0);
      if (gunzip.destroyed) return;
      if (length === 0) return void gunzip.end();
      await new Promise((written) => gunzip.write(compressed.subarray(0, length), written));
      while (ready.length > MOST_READY) await new Promise<void>((resolve) => (wakePump = resolve));
    }
  }
  pump().catch((error: unknown) => {
    failure = { error };
    gunzip.destroy();
  });

  return {
    ...stored,
    plain: false,
    read: fromChunks(async () => {
      while (ready.length === 0 && !gunzip.closed) await new Promise<void>((resolve) => (wakeReader = resolve));
      if (ready.length === 0 && failure) throw failure.error;
      wakePump();
      return ready.shift();
    }),
    close() {
      gunzip.destroy();
      return stored.close();
    },
    damage: () => damage,
  };
}
