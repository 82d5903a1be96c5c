import { withoutTrailingZeros } from "../../base/decimal.js";
import type { Millis } from "../../base/time.js";
import { type Endpoint, type Ipv4, parseIpv4 } from "../../net/address.js";
import type { Datagram } from "../../net/frames.js";
import { BLOCK_HEADER } from "../../protocols/opra/block.js";
import { LAST_NUMBER } from "../../protocols/opra/codes.js";
import { builtInLines, type Site, type Stream } from "../../protocols/opra/plan.js";
import type { LineAddresses } from "../../protocols/protocol.js";
import { encodeBlock, encodeMessage, MAX_BLOCK, type OpraMessage } from "./encode.js";

export interface PublisherOptions {
  version?: number;
  /** The built-in plan's, unless given. */
  addresses?: LineAddresses;
  sources?: Readonly<Record<Site, Ipv4>>;
}

/** Which streams carry a block: "" loses it on both. */
export type Streams = "AB" | Stream | "";

/** What was sent under one sequence number. */
export interface Sent {
  seq: number;
  stamp: Millis;
  messages: readonly Buffer[];
}

/** The time from one block to the next in a burst. */
const SPACING = 0.01;
/** Section 3.05.5: in Global Trading Hours, the Session Indicator of what OPRA itself says. */
const FROM_OPRA = 0x58;

/** OPRA's side of one multicast line: numbers messages, blocks them, and sends each block on both streams. */
export class Publisher {
  site: Site = "production";
  /** The next sequence number. */
  next = 1;
  /** The Session Indicator of participants' messages: 0, or 1 to 5 in Global Trading Hours. */
  session = 0;
  /** How long after the block's timestamp each stream delivers it. */
  readonly delay: Record<Stream, Millis> = { A: 0.04, B: 0.19 };
  /** A zero quote for each participant and series that has a live quote. */
  readonly owed = new Map<string, OpraMessage>();
  private readonly version: number;
  private readonly addresses: LineAddresses;
  private clock: Millis = -Infinity;

  constructor(
    readonly line: number,
    private readonly out: (datagram: Datagram) => void,
    private readonly options: PublisherOptions = {},
  ) {
    this.version = options.version ?? 6;
    this.addresses = options.addresses ?? builtInLines().find((each) => each.line === line) ?? { line };
  }

  /** Sends the messages in as few blocks as hold them, and returns them for a retransmission. */
  send(time: Millis, messages: readonly OpraMessage[], streams: Streams = "AB", byOpra = false): Sent[] {
    const session = byOpra && this.session > 0 ? FROM_OPRA : this.session;
    for (const message of messages) this.track(message);
    const encoded = messages.map((message) => encodeMessage(message, this.version));
    return inBlocks(encoded, Infinity).flatMap((block) => {
      const numbers = this.version === 5 ? 1 : block.length;
      if (this.next + numbers - 1 > (LAST_NUMBER[this.version] as number)) this.reset(time, 1, 1);
      const [seq, stamp] = [this.next, this.tick(time)];
      this.next += numbers;
      this.transmit(stamp, encodeBlock({ version: this.version, seq, stamp, session }, block), streams, false);
      if (this.version === 5) return [{ seq, stamp, messages: block }];
      return block.map((message, index) => ({ seq: seq + index, stamp, messages: [message] }));
    });
  }

  control(time: Millis, type: string, streams?: Streams): Sent[] {
    return this.send(time, [{ category: "H", type }], streams, true);
  }

  startOfDay(time: Millis, streams?: Streams): void {
    this.next = 0;
    this.control(time, "C", streams);
  }

  integrity(time: Millis, streams?: Streams): void {
    this.next--;
    this.control(time, "N", streams);
  }

  /** The specification has repeated resets count up; with `alike`, each carries `to`, as the test notice has it. */
  reset(time: Millis, to: number, repeats: number, { alike = false, streams = "AB" as Streams } = {}): Sent[] {
    this.next = to;
    return Array.from({ length: repeats }, () => {
      if (alike) this.next = to;
      return this.control(time, "K", streams);
    }).flat();
  }

  /** Sends them again on the retransmission groups, at most `perBlock` numbers to a block. */
  retransmit(time: Millis, sent: readonly Sent[], perBlock = 4): void {
    const { version, session } = this;
    let at = 0;
    for (let index = 0; index < sent.length; at += SPACING) {
      const { seq, stamp, messages } = sent[index] as Sent;
      const run = sent.slice(index, index + perBlock).filter((each, offset) => each.seq === seq + offset);
      const [block = []] =
        version === 5
          ? [messages]
          : inBlocks(
              run.flatMap((each) => each.messages),
              perBlock,
            );
      index += version === 5 ? 1 : block.length;
      this.transmit(time + at, encodeBlock({ version, seq, stamp, session, retransmitted: true }, block), "AB", true);
    }
  }

  private tick(time: Millis): Millis {
    this.clock = Math.max(time, this.clock + SPACING);
    return this.clock;
  }

  private transmit(time: Millis, payload: Buffer, streams: Streams, retransmitted: boolean): void {
    for (const stream of streams as Iterable<Stream>) {
      const destination: Endpoint | undefined =
        this.addresses[retransmitted ? (`retransmit${stream}` as const) : stream === "A" ? "a" : "b"];
      const own = `162.${this.site === "dr" ? 68 : 69}.${stream === "A" ? 44 : 52}.${this.line % 256}`;
      const address = this.options.sources?.[this.site] ?? (parseIpv4(own) as Ipv4);
      if (destination)
        this.out({
          time: time + this.delay[stream],
          source: { address, port: destination.port },
          destination,
          payload,
        });
    }
  }

  private track(message: OpraMessage): void {
    if (message.category !== "k" && message.category !== "q") return;
    const { participant, symbol, expiration, putCall, strike } = message;
    const key = [participant, symbol, expiration, putCall, withoutTrailingZeros(String(strike))].join();
    const live = ["bidPrice", "bidSize", "offerPrice", "offerSize"].some((field) => Number(message[field] ?? 0) !== 0);
    if (live) this.owed.set(key, { category: "k", participant, symbol, expiration, putCall, strike });
    else this.owed.delete(key);
  }
}

/** Control and administrative messages go one to a block (section 3.02). */
function inBlocks(messages: readonly Buffer[], most: number): Buffer[][] {
  const alone = (message: Buffer | undefined): boolean => message?.[1] === 0x48 || message?.[1] === 0x43;
  const blocks: Buffer[][] = [];
  let size = Infinity;
  for (const message of messages) {
    const open = blocks.at(-1);
    if (open && open.length < most && size + message.length <= MAX_BLOCK && !alone(message) && !alone(open[0])) {
      open.push(message);
      size += message.length;
    } else {
      blocks.push([message]);
      size = BLOCK_HEADER + message.length;
    }
  }
  return blocks;
}
