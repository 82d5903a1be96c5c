import type { Place } from "../base/place.js";
import type { Millis } from "../base/time.js";

const NOTHING = Buffer.alloc(0);

/** A stretch, up to the Frame's own time, in which the recording may lack traffic through no fault of the exchange. */
export interface Missed {
  since: Millis;
  reason: string;
}

/** One captured frame, as bytes[start..end]. A reader reuses its Frame: copy whatever must outlive the call. */
export class Frame implements Place {
  bytes: Buffer = NOTHING;
  view: DataView = new DataView(NOTHING.buffer);
  start = 0;
  end = 0;
  /** The length on the wire, which a snap length makes greater than end - start. */
  wireLength = 0;
  /** A LINKTYPE_ number from tcpdump.org. */
  linkType = 0;
  frame = 0;
  seconds = 0;
  nanos = 0;
  time: Millis = Number.NaN;
  /** A log's reader puts what it found in `record`, and its line in `frame`. Such a Frame has no bytes. */
  inLog = false;
  record: unknown = undefined;
  /** Set if this is no frame, but a note by `watch` that it was still listening at this time. A note has no number. */
  note: { missed?: Missed } | undefined = undefined;

  constructor(readonly file: string) {}
}

/** How a file's records are laid out, where they are little-endian and all alike. */
export interface RecordLayout {
  /** 0 for pcap. For pcapng, how many interfaces the section has. */
  interfaces: number;
  linkType: number;
  /** It divides 1,000,000,000. */
  ticksPerSecond: number;
}

/** A capture file's format. */
export interface Format {
  /** The file says that certsheet's simulator wrote it. */
  readonly simulated?: boolean;
  /** How much of a record comes before its frame. */
  readonly recordHeader: number;
  /** Of the records that come next. */
  readonly layout: RecordLayout | undefined;
  /** Takes the next record into `frame`. False means that more bytes are needed. */
  next(frame: Frame): boolean;
}

/** The file cannot be read past this point. */
export class DamagedCapture extends Error {}
