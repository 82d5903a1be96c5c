import { isoTime, type Timestamp } from "./time.js";

/** Where in the input something was seen. */
export interface Place extends Timestamp {
  file: string;
  /** Wireshark's frame number. */
  frame: number;
  /** In a log, `frame` is the line number. */
  inLog?: boolean;
  /** A datagram's bytes as Latin-1 text, kept so that a report can show them without reading the input again. */
  payload?: string;
}

/** A Place as results hold it. A text file's evidence has `line` where a capture's has `frame`. */
export interface Evidence {
  file: string;
  frame?: number;
  line?: number;
  time?: string;
  /** The frame's first few messages, decoded. */
  messages?: string[];
}

/** A lasting copy: the frames and blocks that the readers hand out are reused. */
export function placeOf({ file, frame, seconds, nanos, inLog, payload }: Place): Place {
  return { file, frame, seconds, nanos, inLog, payload };
}

export function evidenceOf(place: Place): Evidence {
  return { file: place.file, [place.inLog ? "line" : "frame"]: place.frame, time: isoTime(place) };
}

/** "day.pcap frame 80211". */
export function describePlace({
  file,
  frame,
  line,
  inLog,
}: Pick<Evidence, "file" | "frame" | "line"> & Pick<Place, "inLog">): string {
  return frame === undefined || inLog ? `${file} line ${line ?? frame}` : `${file} frame ${frame}`;
}
