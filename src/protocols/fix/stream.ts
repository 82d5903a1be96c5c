import { describePlace } from "../../base/place.js";
import type { Millis } from "../../base/time.js";
import type { Warnings } from "../../base/warnings.js";
import { counted } from "../../base/words.js";
import type { Chunk, Connection, Ending, Moment, Side, StreamHandler } from "../../net/stream.js";
import { StreamBuffer } from "../../net/stream-buffer.js";
import { BEGIN, FixMessage, headAt, isTrailer, MOST_MESSAGE_BYTES, SOH, TRAILER } from "./message.js";

export interface StreamListener {
  message(message: FixMessage, side: Side, at: Moment): void;
  loss?(side: Side, reason: string, since: Millis, at: Moment): void;
  end?(ending: Ending): void;
}

/** Finds FIX in a TCP connection by its content. */
export class FixStream implements StreamHandler {
  claimed: boolean | undefined = undefined;
  private readonly buffers = [new StreamBuffer(), new StreamBuffer()] as const;
  private readonly message = new FixMessage();
  private searched = 0;

  constructor(
    private readonly connection: Connection,
    private readonly warnings: Warnings,
    private readonly listener: StreamListener,
  ) {}

  data(side: Side, chunk: Chunk): void {
    if (!this.claimed && isTls(chunk)) {
      const [client, server] = this.connection.ends;
      const advice = "so any FIX in it cannot be read; give the FIX engine's logs in its place";
      this.warnings.repeat(
        "tls",
        () => `${describePlace(chunk)}: the connection between ${client} and ${server} is TLS, ${advice}`,
      );
      this.claimed = false;
      return;
    }
    const buffer = this.buffers[side];
    buffer.append(chunk);
    while (this.takeMessage(buffer, side, chunk));
    this.searched += chunk.end - chunk.start;
    if (!this.claimed && this.searched > MOST_MESSAGE_BYTES) this.claimed = false;
  }

  loss(side: Side, bytes: number, since: Millis, shownBy: Moment): void {
    this.buffers[side].skip(bytes);
    if (!this.claimed) return;
    const reason = `the capture missed ${counted(bytes, "byte")} from ${this.connection.ends[side]}`;
    this.warnings.repeat("tcp loss", () => `${describePlace(shownBy)}: ${reason}`);
    this.listener.loss?.(side, reason, since, shownBy);
  }

  end(ending: Ending): void {
    this.listener.end?.(ending);
  }

  private takeMessage(buffer: StreamBuffer, side: Side, chunk: Chunk): boolean {
    const { bytes, end } = buffer;
    const held = bytes.subarray(0, end);
    const start = held.indexOf(BEGIN, buffer.start);
    buffer.start = start < 0 ? Math.max(buffer.start, end - BEGIN.length) : start;
    if (start < 0) return false;
    const head = headAt(bytes, start, end);
    if (!head && end - start < 40) return false;
    const sound = head?.delimiter === "\x01" && head.trailerAt - start < MOST_MESSAGE_BYTES;
    if (sound && head.trailerAt + TRAILER > end) {
      // A length that is too great must not swallow the messages after it.
      if (!held.includes("\x0110=", start) || !held.includes("\x018=FIX", start)) return false;
    } else if (sound && isTrailer(bytes, head.trailerAt, SOH)) {
      buffer.start = head.trailerAt + TRAILER;
      this.claimed = true;
      if (!this.message.read(bytes, start, buffer.start - 1, SOH).valid)
        this.warn(chunk, "a FIX message has a wrong CheckSum");
      this.listener.message(this.message, side, chunk);
      return true;
    }
    if (this.claimed) this.warn(chunk, "a garbled FIX message was skipped");
    buffer.start = start + 1;
    return true;
  }

  private warn(at: Moment, what: string): void {
    this.warnings.repeat(what, () => `${describePlace(at)}: ${what}`);
  }
}

/** A handshake or application record whose length is possible. */
function isTls({ bytes, start, end }: Chunk): boolean {
  const record = end - start >= 5 && (bytes[start] === 0x16 || bytes[start] === 0x17);
  return (
    record && bytes[start + 1] === 3 && (bytes[start + 2] as number) <= 4 && bytes.readUInt16BE(start + 3) <= 18_432
  );
}
