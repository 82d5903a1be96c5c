import { type Millis, millisOf } from "../../../base/time.js";
import { MAX_RECORD } from "../../../capture/byte-window.js";
import type { Frame, RecordLayout } from "../../../capture/frame.js";
import type { Records } from "../../../capture/records.js";
import { MOST_SKEW, type Sieve, TRAY_BYTES, TRAYS } from "../../../capture/ring.js";
import { type TypedHeader, typedHeaderOf } from "../../../net/link.js";
import type { Packet } from "../../../net/packet.js";
import { type Channel, SITES } from "../plan.js";
import { Feeds } from "./feeds.js";
import { compiled, type Kernel } from "./kernel.js";
import type { Lane } from "./lane.js";
import { BLOCK_ROOM, RECENT_BYTES, RunSlot } from "./layout.js";
import { OwnTray } from "./own-tray.js";
import { Tray } from "./tray.js";

const alike = (a: RecordLayout, b: RecordLayout | undefined): boolean =>
  a.interfaces === b?.interfaces && a.linkType === b.linkType && a.ticksPerSecond === b.ticksPerSecond;

/** Offers traffic to the kernel, which takes what is routine and leaves the rest untouched. */
export class Express {
  private readonly run: Float64Array;
  private readonly scratch: number;
  /** For records that no other thread has sifted. */
  private readonly own: OwnTray;
  private feeds: Feeds | undefined;
  /** For a thread that reads ahead, and the kind of records that it has been told to expect. */
  private ring: Tray[] | undefined;
  private ringLayout: RecordLayout | undefined;

  constructor(private readonly kernel: Kernel) {
    const { RUN, DATAGRAM } = kernel.exports;
    this.run = new Float64Array(kernel.memory.buffer, RUN.value, RunSlot.Count);
    this.run[RunSlot.Reached] = -Infinity;
    this.scratch = DATAGRAM.value;
    this.own = new OwnTray(kernel, kernel.reserve(RECENT_BYTES));
  }

  /** The time of the latest datagram that it took. */
  get reached(): Millis {
    return this.run[RunSlot.Reached] as number;
  }

  /** From now on the channel's datagrams are the lane's. With no lane they are another share's, and are passed over. */
  route({ address, port, source = 0, site, stream }: Channel, lane?: Lane): void {
    this.kernel.exports.route(address, port, source, SITES.indexOf(site), stream === "A" ? 0 : 1, lane?.pointer ?? 0);
  }

  /** True if it took the datagram. */
  datagram({ frame, start, end, destination, destinationPort, source }: Packet): boolean {
    const { kernel } = this;
    const length = Math.min(end - start, BLOCK_ROOM);
    const from = frame.bytes.byteOffset + start;
    // Shared memory is copied to a word at a time only if both ends are aligned alike.
    const block = this.scratch + (from % 8);
    this.describe(frame);
    kernel.bytes.set(new Uint8Array(frame.bytes.buffer, from, length), block);
    return kernel.exports.offer(destination, destinationPort, source, block, length, frame.time) === 1;
  }

  sieve(layout: RecordLayout): Sieve | undefined {
    const { kernel } = this;
    const header = typedHeaderOf(layout.linkType);
    if (!header) return undefined;
    if (!this.ring) {
      const recent = kernel.reserve(RECENT_BYTES);
      this.ring = Array.from({ length: TRAYS }, () => new Tray(kernel, recent, TRAY_BYTES + MOST_SKEW, MAX_RECORD));
    }
    for (const tray of this.ring) tray.expect(layout, header);
    this.ringLayout = layout;
    const trays = this.ring.map(({ tray, bytes }) => ({ tray, bytes }));
    return { module: compiled("sieve"), memory: kernel.memory, trays };
  }

  skim(records: Records): void {
    const { run } = this;
    const { window, frame, layout } = records;
    const header = typedHeaderOf(layout.linkType);
    if (!header) return;
    this.describe(frame);
    run[RunSlot.Until] = records.until;
    run[RunSlot.Leeway] = records.leeway;
    run[RunSlot.Latest] = records.latest;
    if (window.tray !== undefined && alike(layout, this.ringLayout))
      this.take(records, window.tray, window.bytes.byteOffset);
    else this.siftAndTake(records, header);
    records.latest = run[RunSlot.Latest] as number;
    records.next = run[RunSlot.NextTime] as number;
    frame.frame = run[RunSlot.Frame] as number;
    frame.seconds = run[RunSlot.Seconds] as number;
    frame.nanos = run[RunSlot.Nanos] as number;
    frame.time = millisOf(frame);
  }

  skimAbreast(inputs: Records[]): void {
    const { until, leeway } = inputs[0] as Records;
    this.run[RunSlot.Until] = until;
    this.run[RunSlot.Leeway] = leeway;
    this.feeds ??= new Feeds(this.kernel);
    this.feeds.skim(inputs);
  }

  /** `origin` is the address at which the window's first byte would be. */
  private take({ window }: Records, tray: number, origin: number): void {
    window.start += this.kernel.exports.skim(tray, origin + window.start);
  }

  private siftAndTake(records: Records, header: TypedHeader): void {
    const { own } = this;
    const { window } = records;
    do {
      if (!own.holds(records)) own.fill(records, header);
      this.take(records, own.tray, own.origin);
    } while (window.start >= own.to && window.start > own.from);
  }

  private describe({ file, frame, seconds, nanos }: Frame): void {
    const { run } = this;
    run[RunSlot.File] = this.kernel.numberOf(file);
    run[RunSlot.Frame] = frame;
    run[RunSlot.Seconds] = seconds;
    run[RunSlot.Nanos] = nanos;
  }
}
