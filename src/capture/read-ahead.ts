import { closeSync, openSync, readSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import type { Digests } from "../base/digest.js";
import { fileError } from "../base/errors.js";
import type { ByteSource, Loan } from "./byte-source.js";
import { MAX_RECORD } from "./byte-window.js";
import type { Helper } from "./helper.js";
import { type Job, type Sieve, STOP, skewOf, Turn } from "./ring.js";

/** Milliseconds for which this thread may wait without serving signals and timers. */
const LONGEST_WAIT = 10;
/** Trays between turns of the event loop when there is no waiting. */
const BETWEEN_TURNS = 16;
/** Trays are handed back this many at a time, since waking the helper is dear. */
const HANDED_BACK = 4;

/**
 * A file that a helper reads, digests and sifts, some megabytes ahead. Wherever the helper stops, at the file's known
 * size or for any fault, this thread reads on by itself.
 */
export class ReadAhead implements ByteSource {
  /** Undefined unless the helper came to the end. */
  readonly digests: Promise<Digests | undefined>;
  closed = false;
  private readonly fd: number;
  private readonly turns: Int32Array;
  private helping = true;
  private lending = true;
  private lent = 0;
  private position = 0;

  constructor(
    helper: Helper,
    job: Job,
    private readonly sieve: Sieve,
    private readonly name: string,
  ) {
    this.fd = this.attempt(() => openSync(job.file.path, "r"));
    this.turns = new Int32Array(new SharedArrayBuffer(4 * (Turn.Lengths + sieve.trays.length)));
    this.turns[Turn.Allowed] = sieve.trays.length;
    this.digests = helper.run({ ...job, ring: { fd: this.fd, sieve, turns: this.turns } }).finally(() => {
      this.helping = false;
    });
  }

  async lend(): Promise<Loan | undefined> {
    const { turns, lent } = this;
    const { trays, memory } = this.sieve;
    if (!this.lending) return undefined;
    // The latest tray is kept, for the record that it may have left unfinished.
    if (lent > 0 && lent % HANDED_BACK === 0) this.allow(lent - 1 + trays.length);
    if (lent % BETWEEN_TURNS === 0) await setImmediate();
    while (this.helping && Atomics.wait(turns, Turn.Filled, lent, LONGEST_WAIT) === "timed-out") await setImmediate();
    // A wake-up may be for a tray that has been taken already.
    if (this.helping && Atomics.load(turns, Turn.Filled) === lent) return this.lend();
    const length = Atomics.load(turns, Turn.Filled) > lent ? (turns[Turn.Lengths + (lent % trays.length)] ?? 0) : 0;
    const place = trays[lent % trays.length];
    if (length === 0 || !place) {
      this.lending = false;
      return undefined;
    }
    const bytes = Buffer.from(memory.buffer, place.bytes + skewOf(this.position) - MAX_RECORD, MAX_RECORD + length);
    this.lent++;
    this.position += length;
    return { bytes, tray: lent < Atomics.load(turns, Turn.Sifted) ? place.tray : undefined };
  }

  async read(into: Buffer, offset: number): Promise<number> {
    await setImmediate();
    if (this.closed) return 0;
    const length = this.attempt(() => readSync(this.fd, into, offset, into.length - offset, this.position));
    this.position += length;
    return length;
  }

  async close(): Promise<void> {
    this.allow(STOP);
    await this.digests;
    if (!this.closed) closeSync(this.fd);
    this.closed = true;
  }

  taken(): number {
    return this.position;
  }

  damage(): undefined {
    return undefined;
  }

  private allow(trays: number): void {
    Atomics.store(this.turns, Turn.Allowed, trays);
    Atomics.notify(this.turns, Turn.Allowed);
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw fileError("read", this.name, error);
    }
  }
}
