import { BLOCK_ROOM, ENTRY_BYTES, RunSlot, SLACK, TraySlot } from "../src/protocols/opra/kernel/layout";
import { markAnswers } from "./lane";
import { Routine } from "./routine";
import { Run } from "./run";
import { Block } from "./sieve/block";
import { walk } from "./sieve/messages";
import { Entry, Tray } from "./sieve/tray";

export const DATAGRAM = memory.data(BLOCK_ROOM + SLACK, 16);
const ENTRY = memory.data(ENTRY_BYTES, 16);
const QUOTES = memory.data(BLOCK_ROOM, 16);

/** Takes the tray's records from the address `from` for as long as they are routine, and returns how many bytes that was. */
export function skim(tray: Tray, from: usize): usize {
  const last = tray.read(TraySlot.EntriesEnd);
  const first = tray.seek(from);
  Run.write(RunSlot.FirstEntry, f64(first));
  const next = takeEntries(first, last, from);
  markAnswers();
  tray.write(TraySlot.Cursor, next);
  const taken = changetype<Entry>(next - ENTRY_BYTES);
  const at = next === first ? from : taken.end;
  const follows = next < last && changetype<Entry>(next).start === at;
  Run.write(RunSlot.NextTime, follows ? changetype<Entry>(next).time : NaN);
  if (next === first) return 0;
  Run.write(RunSlot.Frame, Run.read(RunSlot.Frame) + f64((next - first) / ENTRY_BYTES));
  Run.write(RunSlot.Seconds, taken.seconds);
  Run.write(RunSlot.Nanos, taken.nanos);
  return at - from;
}

function takeEntries(first: usize, last: usize, from: usize): usize {
  const earlier = Run.read(RunSlot.Latest);
  let latest: f64 = -Infinity;
  let least = earlier - Run.read(RunSlot.Leeway);
  let next = first;
  for (let at = from; next < last; next += ENTRY_BYTES) {
    const entry = changetype<Entry>(next);
    const time = entry.time;
    if (entry.start !== at) break;
    if (time >= Run.read(RunSlot.Until)) break;
    if (time < least) break;
    if (!Routine.take(entry)) break;
    at = entry.end;
    if (time <= latest) continue;
    latest = time;
    if (time > earlier) least = time - Run.read(RunSlot.Leeway);
  }
  Run.write(RunSlot.Latest, max(earlier, latest));
  Run.write(RunSlot.Reached, max(Run.read(RunSlot.Reached), latest));
  return next;
}

/** Takes the payload at `block` if it is routine. The caller has described its frame. */
export function offer(address: u32, port: u16, source: u32, block: usize, length: u32, time: f64): bool {
  const entry = changetype<Entry>(ENTRY);
  entry.time = time;
  entry.address = bswap(address);
  entry.port = bswap(port);
  entry.source = bswap(source);
  entry.block = block;
  entry.seq = length;
  entry.seconds = u32(Run.read(RunSlot.Seconds));
  entry.nanos = u32(Run.read(RunSlot.Nanos));
  // The frame's number is the entry's own, and not the one before.
  Run.write(RunSlot.FirstEntry, f64(ENTRY + ENTRY_BYTES));
  Block.examine(entry);
  if (!takeUnread(entry)) return false;
  markAnswers();
  if (time > Run.read(RunSlot.Reached)) Run.write(RunSlot.Reached, time);
  return true;
}

/** As Routine.take, for an entry that has only been examined. A copy is taken without reading its messages. */
export function takeUnread(entry: Entry): bool {
  for (let read = false; !Routine.take(entry); read = true) {
    if (read || entry.version === 0) return false;
    entry.quotes = QUOTES;
    walk(changetype<usize>(entry), changetype<usize>(entry) + ENTRY_BYTES, QUOTES);
  }
  return true;
}
