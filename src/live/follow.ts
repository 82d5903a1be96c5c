import type { Stats } from "node:fs";
import { type FileHandle, open, readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileError, messageOf } from "../base/errors.js";
import { type Millis, SECOND } from "../base/time.js";
import { listed } from "../base/words.js";
import type { ByteSource } from "../capture/byte-source.js";
import type { Port, Source } from "./source.js";

const POLL = 50;
const SCAN = 100;
/** A writer may go on with a file for a moment after it has been renamed away. */
const AFTER_ROTATION = 5 * SECOND;
/** Each open file has its buffers. Past this many, those that have been still for longest are taken as finished. */
const MOST_OPEN = 48;
const HEAD = 256;

/** One file, read as it grows. It ends when it is rotated away or written afresh. */
class Tail implements ByteSource {
  /** Set when it is to end at its present end. */
  finishing = false;
  ended = false;
  rewritten = false;
  /** When a scan last found it, and when it last grew. */
  listedAt: Millis = Date.now();
  grewAt: Millis = Date.now();
  private offset = 0;
  private head = Buffer.alloc(0);

  constructor(private readonly handle: FileHandle) {}

  readonly read: ByteSource["read"] = async (into, at) => {
    while (!this.ended) {
      const last = this.finishing || Date.now() - Math.max(this.listedAt, this.grewAt) > AFTER_ROTATION;
      const { bytesRead } = await this.handle.read(into, at, into.length - at, this.offset);
      if (await this.startsAfresh()) {
        this.rewritten = true;
        break;
      }
      if (bytesRead > 0) return this.take(into.subarray(at, at + bytesRead));
      if (last) break;
      await sleep(POLL);
    }
    await this.close();
    return 0;
  };

  readonly taken = (): number => this.offset;
  readonly damage = (): undefined => undefined;
  readonly close = async (): Promise<void> => {
    this.ended = true;
    await this.handle.close();
  };

  private take(bytes: Buffer): number {
    if (this.offset < HEAD) this.head = Buffer.concat([this.head, bytes.subarray(0, HEAD - this.offset)]);
    this.offset += bytes.length;
    this.grewAt = Date.now();
    return bytes.length;
  }

  /** As after logrotate's copytruncate, or when tcpdump's ring comes round. */
  private async startsAfresh(): Promise<boolean> {
    const head = Buffer.alloc(this.head.length);
    const [{ size }] = await Promise.all([this.handle.stat(), this.handle.read(head, 0, head.length, 0)]);
    return size < this.offset || !head.equals(this.head);
  }
}

/** Growing captures and logs, from their start and across rotation. A folder stands for every file that is or comes in it. */
export async function follow(
  paths: readonly string[],
  port: Port,
  ignores: (name: string) => boolean,
): Promise<Source> {
  const tails = new Map<string, Tail>();
  const unreadable = new Set<string>();
  const release = port.hold();
  let stopped = false;

  const scan = async (first: boolean): Promise<void> => {
    for (const { path, status, named } of await filesAt(paths)) {
      const identity = `${status.dev} ${status.ino} ${status.birthtimeMs}`;
      const known = tails.get(identity);
      if (known) known.listedAt = Date.now();
      const wanted = known ? known.rewritten : named || !ignores(path);
      // A compressed file that turns up later is a rotated copy of what has been read.
      if (!wanted || status.size === 0 || (!first && !named && path.endsWith(".gz"))) continue;
      // It is tried again at each scan, since its permissions may be mended, but is spoken of once.
      const handle = await open(path, "r").catch((error: unknown) => {
        if (!unreadable.has(identity)) refuse(fileError("read", path, error), first && named);
        unreadable.add(identity);
      });
      if (!handle) continue;
      const tail = new Tail(handle);
      tails.set(identity, tail);
      port.read(tail, path).catch((error: unknown) => refuse(error, first && named));
    }
    const going = [...tails.values()].filter(({ finishing, ended }) => !finishing && !ended);
    for (const tail of going.sort((a, b) => b.grewAt - a.grewAt).slice(MOST_OPEN)) tail.finishing = true;
  };
  const refuse = (error: unknown, fatal: boolean): void => {
    if (fatal) port.fail(error);
    else port.warn(`${messageOf(error)}; it was skipped`);
  };
  const keepScanning = async (): Promise<void> => {
    while (!stopped) {
      await sleep(SCAN);
      await scan(false);
    }
    for (const tail of tails.values()) tail.finishing = true;
    release();
  };

  for (const path of paths) {
    if (await statusOf(path)) continue;
    await stat(dirname(path)).catch((error: unknown) => Promise.reject(fileError("read", dirname(path), error)));
    port.tell(`waiting for ${path}, which is not there yet`);
  }
  await scan(true);
  keepScanning().catch(port.fail);
  return { about: listed(paths), stop: () => (stopped = true) };
}

/** The files that the paths now stand for, oldest first. `tcpdump -C` goes on from day.pcap in day.pcap1. */
async function filesAt(paths: readonly string[]): Promise<{ path: string; status: Stats; named: boolean }[]> {
  const found = [];
  for (const given of paths) {
    const isFolder = (await statusOf(given))?.isDirectory();
    const [folder, stem] = isFolder ? [given, ""] : [dirname(given), basename(given)];
    const belongs = (name: string): boolean =>
      isFolder
        ? !name.startsWith(".")
        : name === stem || (/\.p?cap(ng)?$/.test(stem) && name.replace(/\d+$/, "") === stem);
    for (const name of (await readdir(folder).catch(() => [])).filter(belongs)) {
      const path = join(folder, name);
      const status = await statusOf(path);
      if (status?.isFile()) found.push({ path, status, named: name === stem });
    }
  }
  return found.sort((a, b) => a.status.mtimeMs - b.status.mtimeMs);
}

function statusOf(path: string): Promise<Stats | undefined> {
  return stat(path).catch(() => undefined);
}
