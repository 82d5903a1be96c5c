import { AuditSlot, MOST_NAMED, StandingSlot } from "../src/protocols/opra/kernel/layout";
import { Live } from "./live-quotes";
import { PairOrder } from "./pair-order";
import { Quote, Series, USED } from "./quote";
import { Table } from "./table";

export const OUTCOME = memory.data(4 * (AuditSlot.Count + MOST_NAMED * StandingSlot.Count), 4);

/** Each mask has a bit for each participant. */
@unmanaged
class Account extends Series {
  owed: i32 = 0;
  answered: i32 = 0;
  zeroed: i32 = 0;
}

/**
 * One line's zero quotes after one failover. A participant whose last quote in a series before the failover was not
 * zero is owed one, and its first quote afterwards must be that zero quote. "Last" and "first" go by sequence number,
 * so the order in which gaps are filled makes no difference.
 */
@unmanaged
export class Audit {
  /** Owed, and not quoted since. */
  unanswered: i32 = 0;
  private readonly table: Table<Account> = new Table<Account>();
  private readonly firstAfter: PairOrder = new PairOrder();

  /** `lastBefore` becomes its own, and has entries if a gap was open at the failover. */
  constructor(
    live: Table<Live>,
    private readonly lastBefore: PairOrder,
  ) {
    this.table.reserve(live.size);
    for (let slot: u32 = 0; slot < live.slots; slot++) {
      const series = live.at(slot);
      if (series.mask === 0) continue;
      this.table.add(series).owed = series.mask;
      this.unanswered += popcnt(series.mask);
    }
  }

  /** Takes a quote sent after the failover. */
  after(quote: Quote, place: u64, gapsOpen: bool): void {
    // While a gap is open, a pair that is owed nothing so far may yet turn out to be.
    const account = gapsOpen ? this.table.add(quote) : this.table.probe(quote);
    if (account.strike === 0) return;
    const bit = quote.bit;
    if (account.answered & bit) {
      if (!gapsOpen || place >= this.firstAfter.placeOf(quote, quote.participant)) return;
    } else if (account.owed & bit) {
      this.unanswered--;
    }
    account.answered |= bit;
    account.zeroed = quote.zero ? account.zeroed | bit : account.zeroed & ~bit;
    if (gapsOpen) this.firstAfter.record(quote, place);
  }

  /** Takes a quote sent before the failover and retransmitted after it. True if it is now the pair's latest. */
  before(quote: Quote, place: u64): bool {
    if (!this.lastBefore.keepIfLatest(quote, place)) return false;
    const account = this.table.add(quote);
    const bit = quote.bit;
    const answered = (account.answered & bit) !== 0;
    if (!answered) this.unanswered += i32(!quote.zero) - popcnt(account.owed & bit);
    account.owed = quote.zero ? account.owed & ~bit : account.owed | bit;
    return !answered;
  }

  /** Writes OUTCOME. `codes` holds the code of the participant at each bit. */
  report(codes: usize): void {
    memory.fill(OUTCOME, 0, 4 * AuditSlot.Count);
    for (let slot: u32 = 0; slot < this.table.slots; slot++) {
      const account = this.table.at(slot);
      const missing = account.owed & ~account.zeroed;
      count(AuditSlot.Owed, popcnt(account.owed));
      count(AuditSlot.Received, popcnt(account.owed & ~missing));
      for (let rest = missing; rest !== 0; rest &= rest - 1) {
        const participant = ctz(rest);
        const requoted = (account.answered >>> participant) & 1;
        count(AuditSlot.Requoted, requoted);
        if (this.lastBefore.placeOf(account, participant) !== 0) count(AuditSlot.QuotedSinceGap, 1);
        name(account, load<u8>(codes + participant), requoted);
      }
    }
  }

  free(): void {
    this.table.free();
    this.firstAfter.free();
    this.lastBefore.free();
    heap.free(changetype<usize>(this));
  }
}

function count(slot: AuditSlot, more: i32): void {
  store<i32>(OUTCOME + 4 * slot, load<i32>(OUTCOME + 4 * slot) + more);
}

function name(series: Series, participant: i32, requoted: i32): void {
  const named = load<i32>(OUTCOME + 4 * AuditSlot.Named);
  if (named === MOST_NAMED) return;
  count(AuditSlot.Named, 1);
  const at = OUTCOME + 4 * (AuditSlot.Count + named * StandingSlot.Count);
  const key = bswap(series.name);
  store<i32>(at + 4 * StandingSlot.Root, i32(key >> 32));
  store<i32>(at + 4 * StandingSlot.Contract, i32(key));
  store<i32>(at + 4 * StandingSlot.Strike, series.strike ^ USED);
  store<i32>(at + 4 * StandingSlot.Participant, participant);
  store<i32>(at + 4 * StandingSlot.Requoted, requoted);
}
