// OPRA's kernel, in AssemblyScript: the quote books, and the routine blocks that are nearly all of a capture.
// Its exports are typed for the caller in src/protocols/opra/kernel/kernel.ts.
import { QUOTE_BYTES } from "../src/protocols/opra/kernel/layout";
import { Lane } from "./lane";
import { Quote, USED } from "./quote";

export { skimAbreast } from "./abreast";
export { OUTCOME } from "./audit";
export { route } from "./channels";
export { settledBefore } from "./lane";
export { reserve } from "./memory";
export { RUN } from "./run";
export { empty, sift } from "./sieve/index";
export { DATAGRAM, offer, skim } from "./skim";

export function createLane(line: i32): Lane {
  return Lane.create(line);
}

export function slotsOf(lane: Lane): usize {
  return lane.slots;
}

export function blocksOf(lane: Lane): usize {
  return lane.blocks;
}

/** False if the line has more participants than a mask has bits. */
export function takeQuote(
  lane: Lane,
  root: u32,
  contract: u32,
  strike: u32,
  code: u32,
  zero: bool,
  epoch: u32,
  seq: u32,
): bool {
  const book = lane.book;
  const participant = book.enrol(code);
  if (participant < 0) return false;
  const quote = changetype<Quote>(book.live.tail);
  quote.name = bswap((u64(root) << 32) | contract);
  quote.strike = strike ^ USED;
  quote.participant = u8(participant);
  quote.zero = zero;
  book.take(book.live.tail + QUOTE_BYTES, epoch, seq);
  return true;
}

export function countSeries(lane: Lane): u32 {
  return lane.book.live.masks().size;
}

export function countUnanswered(lane: Lane): i32 {
  const audit = lane.book.audit;
  return audit ? audit.unanswered : 0;
}

export function setGapsOpen(lane: Lane, open: bool): void {
  lane.book.setGapsOpen(open);
}

export function beginDay(lane: Lane, epoch: u32): void {
  lane.book.beginDay(epoch);
}

export function beginAudit(lane: Lane, epoch: u32): void {
  lane.book.beginAudit(epoch);
}

/** Writes OUTCOME. */
export function reportAudit(lane: Lane): void {
  lane.book.reportAudit();
}

export function endAudit(lane: Lane): void {
  lane.book.endAudit();
}
