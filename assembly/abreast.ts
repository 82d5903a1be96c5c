import { ENTRY_BYTES, FeedSlot, RunSlot, TraySlot } from "../src/protocols/opra/kernel/layout";
import { markAnswers } from "./lane";
import { Run } from "./run";
import { Entry, Tray } from "./sieve/tray";
import { takeUnread } from "./skim";

const FEED_BYTES: usize = 8 * FeedSlot.Count;

@unmanaged
class Feed {
  @inline read(slot: FeedSlot): f64 {
    return load<f64>(changetype<usize>(this) + 8 * slot);
  }

  @inline write(slot: FeedSlot, value: f64): void {
    store<f64>(changetype<usize>(this) + 8 * slot, value);
  }

  @inline swap(other: Feed): void {
    for (let slot = 0; slot < FeedSlot.Count; slot++) {
      const value = this.read(slot);
      this.write(slot, other.read(slot));
      other.write(slot, value);
    }
  }
}

/**
 * Takes the records of two or more feeds, in the order of src/capture/merge.ts, for as long as they are routine. The
 * feeds are in order of time before and after.
 */
export function skimAbreast(feeds: usize, count: usize): void {
  const last = feeds + (count - 1) * FEED_BYTES;
  while (takeTurn(changetype<Feed>(feeds), changetype<Feed>(feeds + FEED_BYTES).read(FeedSlot.Time))) {
    for (let at = feeds; at < last; at += FEED_BYTES) {
      const next = changetype<Feed>(at + FEED_BYTES);
      if (next.read(FeedSlot.Time) >= changetype<Feed>(at).read(FeedSlot.Time)) break;
      next.swap(changetype<Feed>(at));
    }
  }
}

/**
 * Takes records until the next is later than `limit` (true), or cannot be taken (false). It takes one only if an entry
 * follows it that is in order and before `Until`, so the feed's time is always known and its reader has a next frame.
 */
function takeTurn(feed: Feed, limit: f64): bool {
  const tray = changetype<Tray>(usize(feed.read(FeedSlot.Tray)));
  const last = tray.read(TraySlot.EntriesEnd);
  let from = usize(feed.read(FeedSlot.From));
  let time = feed.read(FeedSlot.Time);
  let latest = feed.read(FeedSlot.Latest);
  if (time >= Run.read(RunSlot.Until)) return false;
  const first = tray.seek(from);
  Run.write(RunSlot.File, feed.read(FeedSlot.File));
  Run.write(RunSlot.Frame, feed.read(FeedSlot.Frame));
  Run.write(RunSlot.FirstEntry, f64(first));
  let at = first;
  for (; time <= limit && at + ENTRY_BYTES < last; at += ENTRY_BYTES) {
    const entry = changetype<Entry>(at);
    const next = changetype<Entry>(at + ENTRY_BYTES);
    if (entry.start !== from || next.start !== entry.end) break;
    if (next.time >= Run.read(RunSlot.Until) || next.time < latest - Run.read(RunSlot.Leeway)) break;
    if (!takeUnread(entry)) break;
    if (time > Run.read(RunSlot.Reached)) Run.write(RunSlot.Reached, time);
    from = next.start;
    time = next.time;
    if (time > latest) latest = time;
  }
  markAnswers();
  tray.write(TraySlot.Cursor, at);
  feed.write(FeedSlot.From, f64(from));
  feed.write(FeedSlot.Time, time);
  feed.write(FeedSlot.Latest, latest);
  feed.write(FeedSlot.Frame, feed.read(FeedSlot.Frame) + f64((at - first) / ENTRY_BYTES));
  return time > limit;
}
