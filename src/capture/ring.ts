// What a reading thread and the thread that it reads for agree on.
import type { Sized } from "../base/digest.js";
import type { WasmMemory } from "../base/wasm.js";

/** How much of a file one tray holds. */
export const TRAY_BYTES = 1 << 20;
export const TRAYS = 12;
/** A tray's bytes start up to this far into its room. */
export const MOST_SKEW = 64;

/** How far, for those from `position` in the file. The system copies faster between addresses that are aligned alike. */
export const skewOf = (position: number): number => position % MOST_SKEW;

/** A protocol's WebAssembly that looks through a capture's records ahead of it, and the trays in its memory. */
export interface Sieve {
  module: object;
  memory: WasmMemory;
  /** `bytes` is the address of room for TRAY_BYTES and MOST_SKEW, with room for a record before it. `tray` is the module's name for it. */
  trays: readonly { tray: number; bytes: number }[];
}

export interface SieveExports {
  empty(tray: number): void;
  /** Looks through the records between two addresses, and returns where the whole ones end. */
  sift(tray: number, from: number, to: number): number;
}

/** The integers through which the two take turns with the trays. */
export enum Turn {
  /** How many trays have been filled so far. */
  Filled,
  /** How many may have been: the rest are still in use. STOP ends the job. */
  Allowed,
  /** How many were sifted. The sieve is of no use after a record that no tray can hold. */
  Sifted,
  /** Then the length of what each holds; 0 when there is no more. */
  Lengths,
}

export const STOP = -1;

/** The thread takes the file's digests. Given a ring, it also passes the file through its trays. */
export interface Job {
  file: Sized;
  withSha256: boolean;
  ring?: { fd: number; sieve: Sieve; turns: Int32Array };
}
