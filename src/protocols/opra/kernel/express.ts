import { type Millis, millisOf } from "../../../base/time.js";
import type { Frame } from "../../../capture/frame.js";
import type { Records } from "../../../capture/records.js";
import { typedHeaderOf } from "../../../net/link.js";
import type { Packet } from "../../../net/packet.js";
import { type Channel, SITES } from "../plan.js";
import type { Kernel } from "./kernel.js";
import type { Lane } from "./lane.js";
import { BLOCK_ROOM, INPUT_ROOM, RunSlot } from "./layout.js";

/** Offers traffic to the kernel, which takes what is routine and leaves the rest untouched. */
export class Express {
  /** The index of the first RunSlot among the kernel's doubles. */
  private readonly run: number;
  private readonly input: number;
  private readonly scratch: number;
  /** The part of a reader's window that the kernel holds a copy of. A window has a new view after each fill. */
  private view: DataView | undefined;
  private from = 0;
  private to = 0;
  private file: string | undefined;
  private readonly fileNumbers = new Map<string, number>();

  constructor(private readonly kernel: Kernel) {
    const { RUN, INPUT, DATAGRAM } = kernel.exports;
    this.run = RUN.value / 8;
    this.input = INPUT.value;
    this.scratch = DATAGRAM.value;
    kernel.doubles[this.run + RunSlot.Reached] = -Infinity;
  }

  /** The time of the latest datagram that it took. */
  get reached(): Millis {
    return this.kernel.doubles[this.run + RunSlot.Reached] as number;
  }

  /** From now on the channel's datagrams are the lane's. With no lane they are another share's, and are passed over. */
  route({ address, port, source = 0, site, stream }: Channel, lane?: Lane): void {
    this.kernel.exports.route(address, port, source, SITES.indexOf(site), stream === "A" ? 0 : 1, lane?.pointer ?? 0);
  }

  /** True if it took the datagram. */
  datagram({ frame, start, end, destination, destinationPort, source }: Packet): boolean {
    const { kernel } = this;
    const length = Math.min(end - start, BLOCK_ROOM);
    this.describe(frame);
    kernel.bytes.set(new Uint8Array(frame.bytes.buffer, frame.bytes.byteOffset + start, length), this.scratch);
    return kernel.exports.offer(destination, destinationPort, source, length, frame.time) === 1;
  }

  skim(records: Records): void {
    const { kernel, run } = this;
    const { window, frame, layout } = records;
    const header = typedHeaderOf(layout.linkType);
    if (!header) return;
    this.describe(frame);
    let { doubles } = kernel;
    doubles[run + RunSlot.Interfaces] = layout.interfaces;
    doubles[run + RunSlot.TicksPerSecond] = layout.ticksPerSecond;
    doubles[run + RunSlot.TypeAt] = header.typeAt;
    doubles[run + RunSlot.PayloadAt] = header.payloadAt;
    doubles[run + RunSlot.Until] = records.until;
    doubles[run + RunSlot.Leeway] = records.leeway;
    doubles[run + RunSlot.Latest] = records.latest;
    for (let held = window.view === this.view && window.start < this.to; ; held = false) {
      if (!held) this.copy(records);
      window.start = this.from + kernel.exports.skim(window.start - this.from, this.to - this.from);
      if (this.to === window.end || window.start === this.from || !kernel.exports.starved.value) break;
    }
    doubles = kernel.doubles;
    records.latest = doubles[run + RunSlot.Latest] as number;
    frame.frame = doubles[run + RunSlot.Frame] as number;
    frame.seconds = doubles[run + RunSlot.Seconds] as number;
    frame.nanos = doubles[run + RunSlot.Nanos] as number;
    frame.time = millisOf(frame);
  }

  private copy({ window: { view, bytes, start, end } }: Records): void {
    this.view = view;
    this.from = start;
    this.to = Math.min(end, start + INPUT_ROOM);
    bytes.copy(this.kernel.bytes, this.input, this.from, this.to);
  }

  private describe({ file, frame, seconds, nanos }: Frame): void {
    const { run, fileNumbers } = this;
    const { doubles, files } = this.kernel;
    if (file !== this.file) {
      this.file = file;
      if (!fileNumbers.has(file)) fileNumbers.set(file, files.push(file) - 1);
      doubles[run + RunSlot.File] = fileNumbers.get(file) as number;
    }
    doubles[run + RunSlot.Frame] = frame;
    doubles[run + RunSlot.Seconds] = seconds;
    doubles[run + RunSlot.Nanos] = nanos;
  }
}
