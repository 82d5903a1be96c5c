import { closeSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { errorCode, fileError, UserError } from "../base/errors.js";
import { writeWhole } from "../base/files.js";
import { timestampOf } from "../base/time.js";
import { SIMULATOR } from "../capture/pcapng.js";
import { interfaceBlock, packetBlock, sectionBlock } from "../capture/pcapng-writer.js";
import { headOf } from "../live/spool.js";
import type { TimedFrame } from "../net/frames.js";
import { ETHERNET } from "../net/link.js";
import type { RunOptions } from "../run/prepare.js";
import { companionsOf, MARK } from "./companions.js";
import type { Rehearsal } from "./rehearsal.js";

const BATCH = 2000;

/**
 * Writes what `play` records as a pcapng file, whole or not at all. The file says that it is simulated, so that any
 * sheet made from it is marked as a rehearsal.
 */
export async function writeCapture(
  path: string,
  play: (record: (frame: TimedFrame) => void) => Promise<void>,
): Promise<void> {
  const attempt = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw fileError("write", path, error);
    }
  };
  const draft = join(dirname(path), `.${basename(path)}.${process.pid}.part`);
  const file = attempt(() => openSync(draft, "w"));
  const blocks = [sectionBlock(SIMULATOR), interfaceBlock(ETHERNET)];
  const flush = (): void => attempt(() => writeFileSync(file, Buffer.concat(blocks.splice(0))));
  try {
    try {
      await play(({ time, bytes }) => {
        if (blocks.push(packetBlock(timestampOf(time), bytes)) >= BATCH) flush();
      });
      flush();
    } finally {
      closeSync(file);
    }
    attempt(() => renameSync(draft, path));
  } finally {
    rmSync(draft, { force: true });
  }
}

/** An earlier rehearsal's files may be replaced. A real capture, or a firm's own site file, may not. */
export function protect(paths: readonly string[]): void {
  for (const path of paths) {
    try {
      const head = headOf(path, 256);
      if (head.length === 0 || head.includes(SIMULATOR) || head.includes(MARK)) continue;
    } catch (error) {
      if (errorCode(error) === "ENOENT") continue;
      throw fileError("write", path, error);
    }
    throw new UserError(`${path} exists and is not a rehearsal's; choose another name, or add --overwrite`);
  }
}

/** Plays the whole script into `path`, with its site file and answers beside it. Returns how to judge it. */
export async function writeRehearsal(rehearsal: Rehearsal, path: string, overwrite = false): Promise<RunOptions> {
  const { files, judging } = companionsOf(rehearsal, path);
  if (!overwrite) protect([path, ...files.keys()]);
  await writeCapture(path, (record) => rehearsal.play(record));
  await writeWhole(files);
  return judging;
}
