/** A strike is stored with this bit flipped, so that no series is all zeros: that marks a free slot. */
export const USED: u32 = 0x80000000;

/** Participants A to Z have the first bits of a mask, and any others the rest as they come. */
export const LETTERS: u32 = 26;

/** A series, in the form that is the same for a short quote and a long one. */
@unmanaged
export class Series {
  /** The symbol's five characters, then the expiration's month, day and year, from the low byte up. */
  name: u64 = 0;
  /** As SeriesKey has it, with USED. Keep it unsigned: Binaryen 131 widens a signed field's load with its sign, even when cast. */
  strike: u32 = 0;

  @inline is(other: Series): bool {
    return ((this.name ^ other.name) | u64(this.strike ^ other.strike)) === 0;
  }
}

/** In QUOTE_BYTES. */
@unmanaged
export class Quote extends Series {
  /** The participant's bit in a series' masks, 0 to 31. */
  participant: u8 = 0;
  zero: bool = false;

  @inline get bit(): i32 {
    return 1 << i32(this.participant);
  }
}
