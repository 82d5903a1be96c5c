import { MOST_ABREAST } from "../../../capture/abreast.js";
import type { Records } from "../../../capture/records.js";
import { typedHeaderOf } from "../../../net/link.js";
import type { Kernel, Pointer } from "./kernel.js";
import { FeedSlot } from "./layout.js";
import { OwnTray } from "./own-tray.js";

/** Puts inputs that run side by side before the kernel, each in a tray of its own. */
export class Feeds {
  private readonly pointer: Pointer;
  private readonly slots: Float64Array;
  private readonly trays: OwnTray[] = [];

  constructor(private readonly kernel: Kernel) {
    this.pointer = kernel.reserve(8 * FeedSlot.Count * MOST_ABREAST);
    this.slots = new Float64Array(kernel.memory.buffer, this.pointer, FeedSlot.Count * MOST_ABREAST);
  }

  /** A SkimAbreast. The caller has set the run's `Until` and `Leeway`. */
  skim(inputs: Records[]): void {
    const { kernel, slots } = this;
    const feeds: [Records, OwnTray][] = [];
    for (const records of inputs) {
      const { window, frame } = records;
      const tray = this.trays.find((each) => each.holds(records)) ?? this.fillOne(records, inputs);
      if (!tray) return;
      const at = feeds.length * FeedSlot.Count;
      slots[at + FeedSlot.Index] = feeds.length;
      slots[at + FeedSlot.Tray] = tray.tray;
      slots[at + FeedSlot.From] = tray.origin + window.start;
      slots[at + FeedSlot.Time] = records.next;
      slots[at + FeedSlot.Latest] = records.latest;
      slots[at + FeedSlot.File] = kernel.numberOf(frame.file);
      slots[at + FeedSlot.Frame] = frame.frame;
      feeds.push([records, tray]);
    }
    kernel.exports.skimAbreast(this.pointer, feeds.length);
    for (let place = 0; place < feeds.length; place++) {
      const read = (slot: FeedSlot): number => slots[place * FeedSlot.Count + slot] as number;
      const [records, tray] = feeds[read(FeedSlot.Index)] as [Records, OwnTray];
      records.window.start = read(FeedSlot.From) - tray.origin;
      records.latest = read(FeedSlot.Latest);
      records.frame.frame = read(FeedSlot.Frame);
      inputs[place] = records;
    }
  }

  /** Fills a tray that none of the inputs needs. Undefined for a link type that the sieve does not know, or too long a record. */
  private fillOne(records: Records, inputs: readonly Records[]): OwnTray | undefined {
    const header = typedHeaderOf(records.layout.linkType);
    if (!header) return undefined;
    // Which input's copy of a block comes first is not known until they are merged, so the sieve reads no messages.
    const tray = this.trays.find((each) => !inputs.some((input) => each.holds(input))) ?? new OwnTray(this.kernel, 0);
    if (!this.trays.includes(tray)) this.trays.push(tray);
    tray.fill(records, header);
    return tray.holds(records) ? tray : undefined;
  }
}
