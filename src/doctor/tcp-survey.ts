import { type Millis, millisOf } from "../base/time.js";
import { Warnings } from "../base/warnings.js";
import type { Frame } from "../capture/frame.js";
import type { Packet } from "../net/packet.js";
import {
  type Chunk,
  type Connection,
  type Moment,
  otherSide,
  portOf,
  type Side,
  type StreamHandler,
} from "../net/stream.js";
import { MOST_CONNECTIONS } from "../net/tcp.js";
import type { LogRecord } from "../protocols/fix/log-reader.js";
import type { FixMessage } from "../protocols/fix/message.js";
import { FixStream } from "../protocols/fix/stream.js";
import { TAG } from "../protocols/fix/tags.js";
import { type Envelope, MmdhStream } from "../protocols/mmdh/framer.js";
import { InputStream } from "../protocols/opra/input/stream.js";
import type { Receiver } from "../protocols/protocol.js";
import { Clock } from "./clock.js";
import type { Service } from "./diagnosis.js";

export const OPRA_INPUT = "OPRA input";
/** MMDH's session messages, of which the client sends some, are numbered from here. */
const FIRST_SESSION_TYPE = 1100;
const EXECUTION_REPORT = "8";
const MOST_SESSIONS = 256;
const MOST_DIRECTIONS = 1 << 20;

/** Finds each protocol's TCP connections and FIX sessions, whichever protocol the checklist is for. */
export class TcpSurvey implements Receiver {
  readonly clocks: Readonly<Record<string, Clock>> = { MMDH: new Clock(), FIX: new Clock() };
  readonly sessions = new Set<string>();
  readonly recognised: Probe[] = [];
  /** The checklist's own protocol reports what is wrong with the content. */
  readonly unheeded = new Warnings();
  /** Source port * 65536 + destination port. A protocol is not told of a segment that only acknowledges. */
  private readonly directions = new Set<number>();

  /** `guest` is a further protocol, whose decoder stands in for a framer. */
  constructor(readonly guest?: { name: string; decoder: Receiver }) {}

  segment({ sourcePort, destinationPort }: Packet): void {
    if (this.directions.size < MOST_DIRECTIONS) this.directions.add(sourcePort * 65536 + destinationPort);
  }

  connection(connection: Connection): StreamHandler {
    return new Probe(connection, this);
  }

  record(frame: Frame): void {
    const record = frame.record as LogRecord;
    if ("message" in record) this.noteSession(record.message);
  }

  noteSession(message: FixMessage): void {
    const ids = [message.get(TAG.SenderCompID) ?? "?", message.get(TAG.TargetCompID) ?? "?"];
    if (this.sessions.size < MOST_SESSIONS) this.sessions.add(ids.sort().join("/"));
  }

  services(): Service[] {
    const services = new Map<string, Service>();
    for (const { connection, protocol = "", exchange = 1, bytes, missed } of this.recognised) {
      const { ends, fromStart, zeroWindows } = connection;
      const [near, server] = [ends[otherSide(exchange)], ends[exchange]];
      const client = near.slice(0, near.lastIndexOf(":"));
      const key = `${protocol} ${client} ${server}`;
      const service = services.get(key) ?? {
        ...{ protocol, client, server },
        ...{ connections: 0, bytes: 0, oneSided: 0, joinedLate: 0, missedBytes: 0, zeroWindows: 0 },
      };
      const unseen = (side: Side): boolean => {
        const [from, to] = [Number(portOf(ends[side])), Number(portOf(ends[otherSide(side)]))];
        return bytes[side] === 0 && (from === to || !this.directions.has(from * 65536 + to));
      };
      const oneSided = unseen(0) || unseen(1);
      service.connections++;
      service.bytes += bytes[0] + bytes[1];
      service.oneSided += Number(oneSided);
      service.joinedLate += Number(!fromStart);
      service.missedBytes += oneSided ? 0 : missed;
      service.zeroWindows += zeroWindows[otherSide(exchange)];
      services.set(key, service);
    }
    return [...services.values()];
  }
}

/** Offers one connection to each protocol's framer until one knows it. */
class Probe implements StreamHandler {
  claimed: boolean | undefined = undefined;
  protocol: string | undefined;
  /** The exchange's side, once that is known. */
  exchange: Side | undefined;
  readonly bytes: [number, number] = [0, 0];
  missed = 0;
  private framers: (readonly [string, StreamHandler])[];

  constructor(
    readonly connection: Connection,
    private readonly survey: TcpSurvey,
  ) {
    const { unheeded, guest } = survey;
    if (connection.fromStart) this.exchange = 1;
    const message = (each: FixMessage, side: Side, at: Moment): void => {
      const sent = each.sendingTime();
      survey.noteSession(each);
      if (sent) this.stamped(side, each.msgType === EXECUTION_REPORT, "FIX", at.time, millisOf(sent));
    };
    this.framers = [
      ["FIX", new FixStream(connection, unheeded, { message })],
      ["MMDH", new MmdhProbe(connection, unheeded, this)],
      [OPRA_INPUT, new InputProbe(connection, unheeded)],
    ];
    // It goes first, since it may be a dialect of one of the others.
    if (guest?.decoder.connection) this.framers.unshift([guest.name, guest.decoder.connection(connection)]);
  }

  stamped(side: Side, onlyExchangeSends: boolean, protocol: string, captured: Millis, sent: Millis): void {
    if (onlyExchangeSends) this.exchange = side;
    if (side === this.exchange) this.survey.clocks[protocol]?.take(captured, sent);
  }

  data(side: Side, chunk: Chunk): void {
    this.bytes[side] += chunk.end - chunk.start;
    for (const [, framer] of this.framers) framer.data(side, chunk);
    if (this.claimed) return;
    const owner = this.framers.find(([, { claimed }]) => claimed);
    this.framers = owner ? [owner] : this.framers.filter(([, { claimed }]) => claimed !== false);
    this.protocol = owner?.[0];
    if (owner || this.framers.length === 0) this.claimed = owner !== undefined;
    if (owner && this.survey.recognised.length < MOST_CONNECTIONS) this.survey.recognised.push(this);
  }

  loss(side: Side, bytes: number, since: Millis, shownBy: Moment): void {
    this.missed += bytes;
    for (const [, framer] of this.framers) framer.loss(side, bytes, since, shownBy);
  }

  end(): void {}
}

class MmdhProbe extends MmdhStream {
  constructor(
    connection: Connection,
    warnings: Warnings,
    private readonly probe: Probe,
  ) {
    super(connection, warnings);
  }

  protected message(side: Side, { layout, type, sentAt }: Envelope, at: Moment): void {
    this.probe.stamped(side, layout !== undefined && type < FIRST_SESSION_TYPE, "MMDH", at.time, sentAt);
  }

  protected unread(): void {}
  end(): void {}
}

class InputProbe extends InputStream {
  protected block(): void {}
  protected unread(): void {}
  end(): void {}
}
