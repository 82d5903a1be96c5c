import { SECOND } from "../../base/time.js";
import type { Block } from "./block.js";
import { RESET, START_OF_DAY } from "./codes.js";
import { Epoch } from "./epoch.js";
import type { Lane } from "./kernel/lane.js";
import { Slot, StreamSlot } from "./kernel/layout.js";

/** How far one stream, A or B, has got. */
class StreamPosition {
  epoch: Epoch | undefined = undefined;
  next = 0;
  stamp = -Infinity;
  repeats = 0;
  blocks = 0;
  /** Sequence numbers that this stream skipped, whether or not the other brought them. */
  lost = 0;

  /** `slots` is where a lane keeps it. */
  constructor(private readonly slots: number) {}

  /** The kernel takes nothing from a stream that is in another numbering. */
  lend(lane: Lane, epoch: Epoch): void {
    lane.write(this.slots + StreamSlot.Next, this.epoch === epoch ? this.next : Infinity);
    lane.write(this.slots + StreamSlot.Stamp, this.stamp);
  }

  /** False if the kernel has taken none of its blocks. */
  collect(lane: Lane): boolean {
    const blocks = lane.take(this.slots + StreamSlot.Blocks);
    if (blocks === 0) return false;
    this.blocks += blocks;
    this.lost += lane.take(this.slots + StreamSlot.Lost);
    this.next = lane.read(this.slots + StreamSlot.Next);
    this.stamp = lane.read(this.slots + StreamSlot.Stamp);
    this.epoch?.noteData(this.next, lane.read(Slot.FirstStamp));
    return true;
  }
}

/** How many numberings of a line stay open to late blocks. */
const REMEMBERED = 16;

/**
 * Says which numbering each of a line's blocks belongs to. The streams cross a reset at different moments, and either
 * may miss the reset itself, so each is followed separately.
 */
export class Numbering {
  readonly a = new StreamPosition(Slot.Streams);
  readonly b = new StreamPosition(Slot.Streams + StreamSlot.Count);
  /** Oldest first. */
  readonly epochs: Epoch[] = [];
  /** Set when a block repeats old numbers with a new timestamp, but too high a number to be a reset. */
  steppedBack = false;
  private newest: Epoch | undefined;
  private opened = 0;

  /** Undefined for a block from before the first numbering in the input. A repeated reset is left with no numbers. */
  placeLive(block: Block): Epoch | undefined {
    const stream = block.stream === "A" ? this.a : this.b;
    stream.blocks++;
    let epoch = this.newest;
    const ordinary = epoch !== undefined && stream.epoch === epoch && block.control === 0;
    if (!ordinary || block.first < stream.next || block.stamp < stream.stamp) {
      epoch = this.locate(block, stream);
      if (epoch === undefined || epoch !== stream.epoch) return epoch;
      if (block.control === RESET) this.countRepeat(block, stream, epoch);
    }
    if (block.first > stream.next) stream.lost += block.first - stream.next;
    if (block.end > stream.next) stream.next = block.end;
    if (block.stamp > stream.stamp) stream.stamp = block.stamp;
    epoch?.note(block);
    return epoch;
  }

  /** A retransmission keeps its first timestamp (section 3.05.8), which tells equal numbers across a reset apart. */
  placeRetransmission(block: Block): Epoch | undefined {
    const byStamp = this.byStamp(block);
    if (byStamp === undefined || block.first < byStamp.high) return byStamp;
    // These numbers have not been sent in that numbering, so they may be what an earlier one lacks.
    return this.epochs.findLast((epoch) => epoch.gapsIn(block).length > 0) ?? byStamp;
  }

  /** Whether every stream that the line has is in `epoch`. */
  allIn(epoch: Epoch): boolean {
    const absentIsIn = epoch.index > 1;
    return [this.a, this.b].every((stream) => (stream.epoch ? stream.epoch === epoch : absentIsIn));
  }

  /** Drops old numberings that have nothing left to settle. */
  forget(before: Epoch): void {
    while (this.epochs.length > REMEMBERED && this.epochs[0] !== before && this.epochs[0]?.gaps.length === 0) {
      this.epochs.shift();
    }
  }

  private locate(block: Block, stream: StreamPosition): Epoch | undefined {
    const { newest } = this;
    if (!newest) return this.open(block, stream);
    if (block.control === RESET || (block.control === START_OF_DAY && block.seq === 0)) {
      if (newest.wasOpenedBy(block)) return this.enter(newest, block, stream);
      // An old reset that comes again, as in a file that was appended out of order, is no new one.
      return block.stamp < newest.stamp - SECOND ? this.byStamp(block) : this.open(block, stream);
    }
    const wentBack = block.first < stream.next && block.stamp > stream.stamp;
    if (stream.epoch === newest) {
      // Numbers that start again with new timestamps are a reset whose announcement never came.
      if (wentBack && block.first <= stream.next / 2) return this.open(block, stream);
      if (wentBack) this.steppedBack = true;
      return this.byStamp(block);
    }
    const carriesOn = stream.epoch !== undefined && block.first === stream.next;
    const crossed =
      wentBack || (!carriesOn && !newest.startsAfter(block) && (!stream.epoch || block.stamp >= newest.stamp));
    if (crossed) return this.enter(newest, block, stream);
    return stream.epoch ?? this.byStamp(block);
  }

  private byStamp(block: Block): Epoch | undefined {
    return this.epochs.findLast((epoch) => !epoch.startsAfter(block));
  }

  private open(block: Block, stream: StreamPosition): Epoch {
    this.newest = new Epoch(++this.opened, block);
    this.epochs.push(this.newest);
    return this.enter(this.newest, block, stream);
  }

  private enter(epoch: Epoch, block: Block, stream: StreamPosition): Epoch {
    if (stream.epoch === epoch) return epoch;
    stream.epoch = epoch;
    stream.next = block.first;
    stream.stamp = block.stamp;
    stream.repeats = 0;
    return epoch;
  }

  /** The notice has ten resets that all carry 1, where the specification has them count up. Each counts once. */
  private countRepeat(block: Block, stream: StreamPosition, epoch: Epoch): void {
    if (block.end !== stream.next || ++stream.repeats <= epoch.repeats) return;
    epoch.repeats = stream.repeats;
    block.first = block.end;
  }
}
