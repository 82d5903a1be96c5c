import { Constant, ENTRY_BYTES, QUOTE_BYTES } from "../../src/protocols/opra/kernel/layout";
import { LETTERS, Quote, USED } from "../quote";
import { BLOCK_HEADER } from "./block";
import { Entry } from "./tray";
import { Wire } from "./wire";

const LAST_SALE = 0x61;
const OPEN_INTEREST = 0x64;
const LONG_QUOTE = 0x6b;
const SHORT_QUOTE = 0x71;
const TRADING_HALTED = 0x54;
const NOT_WHOLE = u64.MAX_VALUE;

/** Reads the messages of the entries that are worth it. It writes their quotes from `quotes` on, and returns where they end. */
export function walk(first: usize, last: usize, quotes: usize): usize {
  let tail = quotes;
  for (let at = first; at < last; at += ENTRY_BYTES) {
    const entry = changetype<Entry>(at);
    if (entry.quotes !== 0) tail = Messages.read(entry, tail);
  }
  return tail;
}

class Messages {
  /**
   * Leaves the entry with no `quotes` if any message calls for more than counting: control, a halt, a participant that is
   * no capital letter, a strike that is no whole number of thousandths, or one that cannot be read. Line.readMessages is
   * the full account.
   */
  @inline static read(entry: Entry, first: usize): usize {
    const end = entry.block + Wire.u16(entry.block + 1);
    let at = entry.block + BLOCK_HEADER;
    let tail = first;
    let zeros: u32 = 0;
    let left: u32 = entry.messages;
    entry.quotes = 0;
    entry.trades = entry.openInterest = 0;
    do {
      const category: u32 = load<u8>(at, 1);
      const quote = changetype<Quote>(tail);
      const symbol = load<u64>(at, 12);
      let zero: bool;
      if (category === SHORT_QUOTE) {
        quote.name = (symbol & 0xffffffff) | (u64(0x20) << 32) | ((symbol >> 32) << 40);
        quote.strike = (Wire.u16(at + 19) * 100) ^ USED;
        zero = load<u64>(at, 21) === 0;
      } else if (category === LONG_QUOTE) {
        const strike = Messages.thousandths(Wire.u32(at + 22), load<u8>(at, 21));
        if (strike > u64(i32.MAX_VALUE)) return first;
        quote.name = (symbol & 0xffffffffff) | (u64(load<u32>(at, 18)) << 40);
        quote.strike = u32(strike) ^ USED;
        zero = (load<u64>(at, 27) | load<u64>(at, 35)) === 0;
      } else {
        if (category === LAST_SALE) entry.trades++;
        else if (category === OPEN_INTEREST) entry.openInterest++;
        else if (load<u8>(category, Constant.Lengths) === 0) return first;
        at += load<u8>(category, Constant.Lengths);
        if (at > end) return first;
        continue;
      }
      const participant = u32(load<u8>(at)) - 0x41;
      if (participant >= LETTERS) return first;
      if (load<u8>(at, 2) === TRADING_HALTED) return first;
      quote.participant = u8(participant);
      quote.zero = zero;
      zeros += u32(zero);
      tail += QUOTE_BYTES;
      at += usize(load<u8>(category, Constant.Lengths)) + load<u8>(load<u8>(at, 3), Constant.Appendages);
      if (at > end) return first;
    } while (--left !== 0);
    entry.quotes = first;
    entry.quoteBytes = u16(tail - first);
    entry.zeroQuotes = u16(zeros);
    return tail;
  }

  @inline static thousandths(value: u32, denominator: u32): u64 {
    const code = denominator - 0x41;
    if (code > 8 || i32(value) < 0) return NOT_WHOLE;
    const scale = load<u32>(4 * code, Constant.Scales);
    if (code < 3 || code === 8) return u64(value) * scale;
    return value % scale === 0 ? u64(value / scale) : NOT_WHOLE;
  }
}
