import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { fileError } from "../base/errors.js";
import { timestampOf } from "../base/time.js";
import { SIMULATOR } from "../capture/pcapng.js";
import { interfaceBlock, packetBlock, sectionBlock } from "../capture/pcapng-writer.js";
import { ETHERNET } from "../net/link.js";
import type { TimedFrame } from "./frames.js";

const BATCH = 2000;

/** Writes a pcapng file that says it is simulated, so that any sheet made from it is marked as a rehearsal. */
export async function writeRehearsal(path: string, frames: Iterable<TimedFrame>): Promise<void> {
  function* chunks(): Generator<Buffer> {
    let blocks = [sectionBlock(SIMULATOR), interfaceBlock(ETHERNET)];
    for (const { time, bytes } of frames) {
      if (blocks.push(packetBlock(timestampOf(time), bytes)) < BATCH) continue;
      yield Buffer.concat(blocks);
      blocks = [];
    }
    yield Buffer.concat(blocks);
  }
  await pipeline(chunks(), createWriteStream(path)).catch((error: unknown) => {
    throw fileError("write", path, error);
  });
}
