// What the kernel in assembly/ and its callers agree on. Both compilers read this file, so it holds only numbers.

/** Milliseconds. Tallies end on multiples of this, so none straddles the edge of a window given in whole minutes. */
export const TALLY_PERIOD = 5000;
/** Milliseconds: the longest that Line Integrity lets a version 6 line be silent, with half a second's grace. */
export const USUAL_SILENCE = 10_500;
/** Milliseconds for which a block's copy is awaited, to sample the lag between the streams. */
export const PROBE_LIFE = 60_000;

/** The largest block that the kernel takes. OPRA's own limit is 1,000 bytes. */
export const BLOCK_ROOM = 1024;
/** Reads may run this far past the last record, block or quote. */
export const SLACK = 128;
export const ENTRY_BYTES = 64;
export const QUOTE_BYTES = 16;
/** The size of a sieve's table of the blocks that it has lately seen. */
export const RECENT_BITS = 12;
export const RECENT_BYTES = 16_384;
/** How many of a line's quotes that got no zero quote are named. */
export const MOST_NAMED = 200;

/** A lane is a line's state, as doubles. Those marked "since" count from the last time that they were collected. */
export enum Slot {
  Version,
  /** NaN while the kernel may not take the line's blocks. */
  Site,
  Epoch,
  /** The next number to deliver. */
  Next,
  /** Below this, a block may fill a gap. */
  Floor,
  /** The earliest block timestamp since. */
  FirstStamp,
  DeliveredAt,
  DeliveredSeconds,
  DeliveredNanos,
  /** Since. */
  Messages,
  Clock,
  /** When the open period of tallies began and ends; both Infinity if none is open. */
  PeriodStart,
  PeriodEnd,
  /** The marks of a period that ends at this time need no copy of their blocks. */
  RoutineEnd,
  HeardAt,
  ProbeFirst,
  ProbeStamp,
  ProbeTime,
  /** 0 for A and 1 for B. */
  ProbeStream,
  LagSum,
  Lags,
  LongestLag,
  /** 1 if a zero quote that was owed has come since. */
  Answered,
  /** Then a StreamSlot for each of A and B. */
  Streams,
  /** Then a TallySlot for each Tallied. */
  Tallies = Streams + 8,
  /** Then a MarkSlot for each of the MARKS. */
  Marks = Tallies + 20,
  Count = Marks + 30,
}

export enum StreamSlot {
  Next,
  Stamp,
  /** Since. */
  Blocks,
  Lost,
  Count,
}

export enum Tallied {
  Traffic,
  ZeroQuotes,
  Quotes,
  Trades,
  OpenInterest,
  Count,
}

export enum TallySlot {
  /** In the open period, and in those before it. */
  Amount,
  Earlier,
  Time,
  Until,
  Count,
}

/** A lane has a mark for the first block of each Tallied, and this one for the latest answer. */
export const ANSWER_MARK = 5;
export const MARKS = 6;

/** A mark is a frame's place. */
export enum MarkSlot {
  File,
  Frame,
  Seconds,
  Nanos,
  /** Of the copy of its block; 0 if none was kept. */
  Size,
  Count,
}

/** The addresses of tables that the caller fills. They lie below the `memoryBase` of assembly/asconfig.json. */
export enum Constant {
  /** By category, a message's length; 0 if it varies. */
  Lengths = 1024,
  /** By BBO indicator, what a quote's appendages add. */
  Appendages = 1280,
  /** 64 bytes of 0xFF and 64 of 0, so that a load at 64 - n keeps the first n bytes of another. */
  Keep = 1536,
  /** By denominator code, as 32-bit integers: what makes thousandths by multiplying for A to C and I, and by dividing for D to H. */
  Scales = 1664,
}

/** A tray's header, as 32-bit integers. */
export enum TraySlot {
  /** 0 for pcap; for pcapng, how many interfaces there are. */
  Interfaces,
  TicksPerSecond,
  NanosPerTick,
  /** Where in a frame the EtherType is, and what follows it. */
  TypeAt,
  PayloadAt,
  /** The address of the table of blocks lately seen; 0 if the sieve is to read no block's messages. */
  Recent,
  /** Where they start, and where the sieve is to write the next. */
  Entries,
  Quotes,
  EntriesEnd,
  QuotesEnd,
  /** The first entry that the kernel has not passed. */
  Cursor,
  Count,
}

/** The doubles that describe a run of records to the kernel, and in which it says how far it came. */
export enum RunSlot {
  /** A frame's time must be before this, and no more than `Leeway` before `Latest`. */
  Until,
  Leeway,
  Latest,
  /** The frame at hand; after a run, the last that was taken. */
  File,
  Frame,
  Seconds,
  Nanos,
  /** The time of the latest datagram that the kernel has ever taken. */
  Reached,
  /** After a run, the time of the record at which it stopped, if that holds a datagram; else NaN. */
  NextTime,
  /** The kernel's own: the address of the entry that follows `Frame`. */
  FirstEntry,
  Count,
}

/** The doubles that describe one of several inputs that run side by side. */
export enum FeedSlot {
  /** The caller's number for it, since the kernel reorders them. */
  Index,
  Tray,
  /** The address and the time of its next record. */
  From,
  Time,
  /** As the RunSlots of these names. `Frame` is the one before that record. */
  Latest,
  File,
  Frame,
  Count,
}

/** An audit's outcome, as 32-bit integers. A StandingSlot for each named quote follows. */
export enum AuditSlot {
  Owed,
  Received,
  Requoted,
  QuotedSinceGap,
  Named,
  Count,
}

export enum StandingSlot {
  Root,
  Contract,
  Strike,
  /** The participant's code. */
  Participant,
  Requoted,
  Count,
}
