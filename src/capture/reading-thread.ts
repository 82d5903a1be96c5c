// A thread that does one Job after another, and answers each with its digests, or with undefined.
import { readSync } from "node:fs";
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { Digests } from "../base/digest.js";
import { exportsOf } from "../base/wasm.js";
import { HeadStart } from "./head-start.js";
import { isPcap, PCAP_HEADER } from "./pcap.js";
import { type Job, type SieveExports, STOP, skewOf, TRAY_BYTES, Turn } from "./ring.js";

/** Small enough to stay in the processor's cache from the read, through the digests, to the sieve. */
const PIECE = 1 << 17;

const port = parentPort as MessagePort;
let begun: HeadStart | undefined;

/** False if it was told to stop. */
function fillTrays(size: number, digests: HeadStart, { fd, sieve, turns }: Required<Job>["ring"]): boolean {
  const { module, memory, trays } = sieve;
  const { empty, sift } = exportsOf<SieveExports>(module, memory);
  let position = 0;
  let unfinished: Buffer = Buffer.alloc(0);
  for (let filled = 0; ; filled++) {
    const full = (): boolean => Atomics.load(turns, Turn.Allowed) === filled;
    if (full()) digests.readWhile(full);
    while (full()) Atomics.wait(turns, Turn.Allowed, filled);
    if (Atomics.load(turns, Turn.Allowed) === STOP) return false;
    const { tray, bytes: room } = trays[filled % trays.length] as (typeof trays)[number];
    const start = room + skewOf(position - unfinished.length);
    const bytes = Buffer.from(memory.buffer, start, TRAY_BYTES);
    let length = unfinished.copy(bytes);
    let sifted = 0;
    let got = 1;
    empty(tray);
    while (length < TRAY_BYTES && got > 0) {
      got = readSync(fd, bytes, length, Math.min(PIECE, TRAY_BYTES - length, size - position), position);
      digests.add(bytes.subarray(length, length + got), position);
      if (position === 0 && got >= PCAP_HEADER && isPcap(bytes)) sifted = PCAP_HEADER;
      position += got;
      length += got;
      if (turns[Turn.Sifted] === filled) sifted = (sift(tray, start + sifted, start + length) >>> 0) - start;
    }
    if (sifted > 0) turns[Turn.Sifted] = filled + 1;
    // A tray ends with a whole record, so that the next starts with one.
    const kept = got > 0 && sifted > 0 ? sifted : length;
    unfinished = bytes.subarray(kept, length);
    turns[Turn.Lengths + (filled % trays.length)] = kept;
    Atomics.store(turns, Turn.Filled, filled + 1);
    Atomics.notify(turns, Turn.Filled);
    if (kept === 0) return true;
  }
}

function work({ file, withSha256, ring }: Job): Digests | undefined {
  const digests = begun?.isOf(file, withSha256) ? begun : new HeadStart(file, withSha256);
  if (digests === begun) begun = undefined;
  if (!ring) digests.readWhile(() => true);
  else if (!fillTrays(file.bytes, digests, ring)) return undefined;
  return digests.finish();
}

function answer(job: Job): void {
  try {
    port.postMessage(work(job));
  } catch {
    // The other thread then reads the file itself, and reports what is wrong with it.
    port.postMessage(undefined);
  }
}

/** Works at the digests of a job that is likely to come, until any does. */
function anticipate({ file, withSha256 }: Job): void {
  let first: { message: Job } | undefined;
  begun = new HeadStart(file, withSha256);
  try {
    begun.readWhile(() => {
      first = receiveMessageOnPort(port);
      return !first;
    });
  } catch {
    begun = undefined;
  }
  if (first) answer(first.message);
}

if (workerData) anticipate(workerData as Job);
port.on("message", answer);
