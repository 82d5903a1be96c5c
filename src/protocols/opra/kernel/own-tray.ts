import type { RecordLayout } from "../../../capture/frame.js";
import type { Records } from "../../../capture/records.js";
import type { TypedHeader } from "../../../net/link.js";
import type { Kernel, Pointer } from "./kernel.js";
import { Tray } from "./tray.js";

/** Bytes of a capture that are sifted at once: few enough to stay in the processor's cache. */
const ROOM = 65_536;

/** A tray that this thread fills from a reader's window, and sifts. */
export class OwnTray extends Tray {
  /** It holds the whole records between these offsets in a window, which has a new view after each fill. */
  from = 0;
  to = 0;
  private view: DataView | undefined;
  private layout: RecordLayout | undefined;

  constructor(
    private readonly kernel: Kernel,
    recent: Pointer,
  ) {
    super(kernel, recent, ROOM);
  }

  /** The address at which the window's first byte would be. */
  get origin(): number {
    return this.bytes - this.from;
  }

  /** Whether it has the first of these records. */
  holds({ window, layout }: Records): boolean {
    return this.view === window.view && this.layout === layout && window.start < this.to;
  }

  fill({ window, layout }: Records, header: TypedHeader): void {
    const { kernel, tray, bytes } = this;
    const { start } = window;
    const length = Math.min(window.end - start, ROOM);
    // Unlike `copy` and `set`, this is as fast with shared memory as with any other.
    if (length > 0) kernel.bytes.fill(window.bytes.subarray(start, start + length), bytes, bytes + length);
    this.expect(layout, header);
    kernel.exports.empty(tray);
    this.from = start;
    this.to = start + (kernel.exports.sift(tray, bytes, bytes + length) >>> 0) - bytes;
    this.view = window.view;
    this.layout = layout;
  }
}
