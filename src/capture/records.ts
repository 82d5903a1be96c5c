import type { Millis } from "../base/time.js";
import type { ByteWindow } from "./byte-window.js";
import type { Frame, RecordLayout } from "./frame.js";

/**
 * The unread records in a reader's window, for a consumer that can take many at once. It may take any number from the
 * front, and then moves on the window's start, the frame's number and time, and `latest`.
 */
export interface Records {
  window: ByteWindow;
  frame: Frame;
  layout: RecordLayout;
  /** It takes no frame of this time or later. */
  until: Millis;
  /** The latest time in the file so far. It takes no frame that is more than `leeway` before that. */
  latest: Millis;
  leeway: Millis;
  /** The time of the frame at which it stopped, where it knows that; else NaN. */
  next: Millis;
}
