import { Book } from "./book";
import { QUOTE_BYTES, Quote, USED } from "./quote";
import { Wire } from "./run";

/** The caller fills these from its layouts: lengths by category (0 if it varies), then appendages by BBO indicator. */
export const LENGTHS = memory.data(512);

const LAST_SALE = 0x61;
const OPEN_INTEREST = 0x64;
const LONG_QUOTE = 0x6b;
const SHORT_QUOTE = 0x71;
const TRADING_HALTED = 0x54;

/** What `walk` found. */
export let quotesEnd: usize = 0;
export let zeroQuotes = 0;
export let trades = 0;
export let openInterest = 0;

/**
 * Counts a block's messages, and writes its quotes at the tail of the book's queue without keeping them. False if any
 * message calls for more than that: control, a halt, a new participant, a strike that is no whole number of
 * thousandths, or one that cannot be read. Line.readMessages is the full account.
 */
export function walk(first: usize, end: usize, count: u32, book: Book): bool {
  let at = first;
  let tail = book.live.tail;
  let zeros = 0;
  trades = openInterest = 0;
  for (let index: u32 = 0; index < count; index++) {
    const category = load<u8>(at, 1);
    let length: usize = load<u8>(LENGTHS + category);
    if (category === SHORT_QUOTE || category === LONG_QUOTE) {
      length += load<u8>(LENGTHS + 256 + load<u8>(at, 3));
      const participant = book.bitOf(load<u8>(at));
      if (participant < 0 || load<u8>(at, 2) === TRADING_HALTED) return false;
      const quote = changetype<Quote>(tail);
      const symbol = load<u64>(at, 12);
      let zero: bool;
      if (category === SHORT_QUOTE) {
        quote.name = (symbol & 0xffffffff) | (u64(0x20) << 32) | ((symbol >> 32) << 40);
        quote.strike = (Wire.u16(at + 19) * 100) ^ USED;
        zero = load<u64>(at, 21) === 0;
      } else {
        const strike = thousandths(Wire.u32(at + 22), load<u8>(at, 21));
        if (strike > u64(i32.MAX_VALUE)) return false;
        quote.name = (symbol & 0xffffffffff) | (u64(load<u32>(at, 18)) << 40);
        quote.strike = u32(strike) ^ USED;
        zero = !v128.any_true(v128.load(at, 27));
      }
      quote.participant = u8(participant);
      quote.zero = zero;
      zeros += i32(zero);
      tail += QUOTE_BYTES;
    } else if (length === 0) return false;
    else if (category === LAST_SALE) trades++;
    else if (category === OPEN_INTEREST) openInterest++;
    at += length;
    if (at > end) return false;
  }
  quotesEnd = tail;
  zeroQuotes = zeros;
  return true;
}

const NOT_WHOLE = u64.MAX_VALUE;
/** By denominator code from A to I: what multiplies a value for A to C and I, and what divides it for D to H. */
const SCALES = memory.data<u32>([100, 10, 1, 10, 100, 1000, 10_000, 100_000, 1000]);

function thousandths(value: u32, denominator: u32): u64 {
  const code = denominator - 0x41;
  if (code > 8 || i32(value) < 0) return NOT_WHOLE;
  const scale = load<u32>(SCALES + 4 * code);
  if (code < 3 || code === 8) return u64(value) * scale;
  return value % scale === 0 ? u64(value / scale) : NOT_WHOLE;
}
