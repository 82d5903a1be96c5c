import { exhausted } from "./host";

/** WebAssembly addresses 4 GB, and the heap's free pieces need their share. */
const MOST_BYTES: u64 = 3_000_000_000;
/** The heap's own limit on one piece. */
const LARGEST: u64 = 1_000_000_000;

let held: u64 = 0;

/** Zeroed. */
export function allocate(bytes: u64): usize {
  if (bytes > LARGEST || held + bytes > MOST_BYTES) exhausted();
  held += bytes;
  const at = heap.alloc(usize(bytes));
  memory.fill(at, 0, usize(bytes));
  return at;
}

export function release(at: usize, bytes: u64): void {
  held -= bytes;
  heap.free(at);
}

const SLAB: usize = 65_536;
let slab: usize = 0;
let slabEnd: usize = 0;

/** Zeroed, and never freed. Small things that every block touches lie side by side, on few of the processor's pages. */
export function compact(bytes: usize): usize {
  if (slab + bytes > slabEnd) {
    slab = (allocate(SLAB + 64) + 63) & ~63;
    slabEnd = slab + SLAB;
  }
  const at = slab;
  slab += (bytes + 15) & ~15;
  return at;
}

/** Memory of any content, which is never freed. It costs nothing until it is used. */
export function reserve(bytes: usize): usize {
  return (heap.alloc(bytes + 63) + 63) & ~63;
}
