// A thread that does one Job after another, and answers each with its digests, or with undefined.
import { readSync } from "node:fs";
import { parentPort } from "node:worker_threads";
import { Digester, type Digests, digestsOf } from "../base/digest.js";
import { exportsOf } from "../base/wasm.js";
import { isPcap, PCAP_HEADER } from "./pcap.js";
import { type Job, type SieveExports, STOP, TRAY_BYTES, Turn } from "./ring.js";

/** Small enough to stay in the processor's cache from the read, through the digests, to the sieve. */
const PIECE = 1 << 17;

function fillTrays({ file, withSha256 }: Job, { fd, sieve, turns }: Required<Job>["ring"]): Digests | undefined {
  const { module, memory, trays } = sieve;
  const { empty, sift } = exportsOf<SieveExports>(module, memory);
  const digester = new Digester(withSha256);
  let position = 0;
  let unfinished: Buffer = Buffer.alloc(0);
  for (let filled = 0; ; filled++) {
    while (Atomics.load(turns, Turn.Allowed) === filled) Atomics.wait(turns, Turn.Allowed, filled);
    if (Atomics.load(turns, Turn.Allowed) === STOP) return undefined;
    const { tray, bytes: start } = trays[filled % trays.length] as (typeof trays)[number];
    const bytes = Buffer.from(memory.buffer, start, TRAY_BYTES);
    let length = unfinished.copy(bytes);
    let sifted = 0;
    let got = 1;
    empty(tray);
    while (length < TRAY_BYTES && got > 0) {
      got = readSync(fd, bytes, length, Math.min(PIECE, TRAY_BYTES - length, file.bytes - position), position);
      digester.add(bytes.subarray(length, length + got));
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
    if (kept === 0) return digester.finish();
  }
}

let queue: Promise<unknown> = Promise.resolve();
parentPort?.on("message", (job: Job) => {
  queue = queue
    .then(() => (job.ring ? fillTrays(job, job.ring) : digestsOf(job.file, job.withSha256)))
    // The other thread then reads the file itself, and reports what is wrong with it.
    .catch(() => undefined)
    .then((digests) => parentPort?.postMessage(digests));
});
