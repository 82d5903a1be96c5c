import { fstatSync } from "node:fs";
import { Socket, type SocketConstructorOpts } from "node:net";
import { fileError } from "../base/errors.js";
import { type ByteSource, counting, regularFile } from "./byte-source.js";

const ONE_READ = 1 << 16;
const MOST_HELD = 1 << 18;

export function standardInput(): ByteSource {
  const status = fstatSync(0);
  const stored = status.isFile() || status.isDirectory() || status.isCharacterDevice();
  return stored ? regularFile(0, "standard input", async () => {}) : piped();
}

/** process.stdin would make a new buffer for every read, which costs more than judging its bytes. */
function piped(): ByteSource {
  const arrived = Buffer.allocUnsafe(ONE_READ);
  const held = Buffer.allocUnsafe(MOST_HELD + ONE_READ);
  let [start, end] = [0, 0];
  let failure: Error | undefined;
  let wake = (): void => {};
  const callback = (length: number): boolean => {
    if (end === 0) setImmediate(() => wake());
    end += arrived.copy(held, end, 0, length);
    return end < MOST_HELD;
  };
  const socket = new Socket({
    ...{ fd: 0, readable: true, writable: false },
    onread: { buffer: arrived, callback },
  } as SocketConstructorOpts);
  socket.on("error", (error) => (failure = error)).on("close", () => wake());
  return counting(
    async (into, offset) => {
      while (end === 0 && !socket.closed) await new Promise<void>((resolve) => (wake = resolve));
      if (end === 0 && failure) throw fileError("read", "standard input", failure);
      const length = held.copy(into, offset, start, end);
      start += length;
      if (start === end) {
        start = end = 0;
        socket.resume();
      }
      return length;
    },
    async () => void socket.destroy(),
  );
}
