import { ENTRY_BYTES, TraySlot } from "../../src/protocols/opra/kernel/layout";

/** A stretch of a capture and what the sieve made of it. The caller has made room for the most that it can hold. */
@unmanaged
export class Tray {
  @inline read(slot: TraySlot): usize {
    return load<usize>(changetype<usize>(this) + 4 * slot);
  }

  @inline write(slot: TraySlot, value: usize): void {
    store<usize>(changetype<usize>(this) + 4 * slot, value);
  }

  /** Moves the cursor on to the first entry whose record does not start before `from`, and returns it. */
  @inline seek(from: usize): usize {
    const last = this.read(TraySlot.EntriesEnd);
    let at = this.read(TraySlot.Cursor);
    while (at < last && changetype<Entry>(at).start < from) at += ENTRY_BYTES;
    this.write(TraySlot.Cursor, at);
    return at;
  }
}

export function empty(tray: Tray): void {
  tray.write(TraySlot.EntriesEnd, tray.read(TraySlot.Entries));
  tray.write(TraySlot.Cursor, tray.read(TraySlot.Entries));
  tray.write(TraySlot.QuotesEnd, tray.read(TraySlot.Quotes));
}

/** A frame that holds a UDP datagram, in ENTRY_BYTES. Addresses and ports are in the wire's byte order. */
@unmanaged
export class Entry {
  time: f64 = 0;
  /** The block's own timestamp. */
  stamp: f64 = 0;
  seconds: u32 = 0;
  nanos: u32 = 0;
  /** Of its record. */
  start: usize = 0;
  end: usize = 0;
  address: u32 = 0;
  source: u32 = 0;
  port: u16 = 0;
  /** 0 unless it is a sound, live block of data. The fields below and `stamp` hold only if it is. */
  version: u8 = 0;
  messages: u8 = 0;
  seq: u32 = 0;
  block: usize = 0;
  /** Where its quotes were written; 0 if its messages were not read, or are not routine. The counts hold only otherwise. */
  quotes: usize = 0;
  quoteBytes: u16 = 0;
  zeroQuotes: u16 = 0;
  trades: u16 = 0;
  openInterest: u16 = 0;
}
