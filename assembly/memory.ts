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
