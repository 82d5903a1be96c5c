import { placeOf } from "../../base/place.js";
import { type Millis, SECOND } from "../../base/time.js";
import { type Connection, type Ending, type Moment, momentOf, otherSide, type Side } from "../../net/stream.js";
import type { Event, Fields } from "../events.js";
import type { Exchange } from "./exchange.js";
import type { Feed } from "./feed.js";
import { decodeBody, editionOf } from "./fields.js";
import { type Envelope, HEARTBEAT, MmdhStream } from "./framer.js";
import {
  isControl,
  LOGON,
  LOGON_RESPONSE,
  LOGOUT,
  REFRESH_COMPLETE,
  REFRESH_REQUEST,
  REFRESH_RESPONSE,
  SECURITY_DEFINITION,
  SEND_KEY,
} from "./layouts.js";
import { Meter } from "./meter.js";
import type { Pulse } from "./pulse.js";
import { expectedSeqNum } from "./unconfirmed.js";

export const END_UNSEEN = "its end is not in the capture";
const TALLY_PERIOD = 5 * SECOND;

export interface LogonRequest {
  username: string;
  internalSeqNum: number;
  newPassword: boolean;
  afterSendKey: boolean;
  at: Moment;
  /** The same user's connection that was logged on at that moment. */
  beside: Link | undefined;
}

export interface Closure {
  by: "client" | "server";
  how: string;
  at: Moment;
  /** The last InternalSeqNum that had come by then. More may have been in flight. */
  last: number | undefined;
  /** The other side may have ended it first, in what the capture missed. */
  unsure: boolean;
}

/** One MMDH connection: follows its control messages, and hands its data to a Feed. */
export class Link extends MmdhStream {
  number = 0;
  request: LogonRequest | undefined;
  /** Set once it is logged on, or shows by its data that it is. */
  feed: Feed | undefined;
  pulse: Pulse | undefined;
  closure: Closure | undefined;
  logoutStatus: number | undefined;
  /** Why something may be missing from what the input shows of it. */
  doubt: string | undefined;
  /** The same, once data has begun. */
  dataDoubt: string | undefined;
  /** The same, for what came between its last data and its end. */
  tailDoubt: string | undefined;
  gaps = 0;
  firstLive: number | undefined;
  snapshot: { messages: number; last?: number } | undefined;
  readonly meter = new Meter();
  lastHeard: Moment;
  /** The time of its latest event, which never goes back. */
  clock: Millis = -Infinity;
  private serverSide: Side | undefined;
  private sentKey = false;
  private seqNum: number | undefined;
  private inSnapshot = false;
  private replaying = true;
  /** The InternalSeqNum up to which the client had the feed already: its Logon's, or a snapshot's if that is higher. */
  private known = -1;
  private tally: Event | undefined;
  private tallyEnd = -Infinity;

  constructor(
    connection: Connection,
    private readonly exchange: Exchange,
  ) {
    super(connection, exchange.warnings);
    this.lastHeard = momentOf(connection.first);
    if (connection.fromStart) this.serverSide = 1;
    else this.doubt = "the input starts part-way through the connection";
  }

  get server(): string {
    return this.connection.ends[this.serverSide ?? 1];
  }

  get client(): string {
    return this.connection.ends[otherSide(this.serverSide ?? 1)];
  }

  get opened(): Moment {
    return this.connection.first;
  }

  /** How often the client stopped reading. */
  get zeroWindows(): number {
    return this.connection.zeroWindows[otherSide(this.serverSide ?? 1)];
  }

  /** Whether the server ended it with no Logout, before the day was over. */
  get dropped(): boolean {
    return this.closure?.by === "server" && this.logoutStatus === undefined && !this.feed?.dayClosed;
  }

  /** When its open tally began. */
  get holding(): Millis {
    return this.tally?.time ?? Infinity;
  }

  emit(type: string, fields: Fields, at: Moment, more?: Partial<Event>): void {
    this.flush();
    this.clock = Math.max(this.clock, at.time);
    this.exchange.sink.event({
      type,
      time: this.clock,
      fields: { connection: this.number, ...fields },
      place: placeOf(at),
      ...more,
    });
  }

  flush(now = Infinity): void {
    if (!this.tally || now < this.tallyEnd) return;
    this.exchange.sink.event(this.tally);
    this.tally = undefined;
    this.tallyEnd = -Infinity;
  }

  end(ending: Ending): void {
    if (!this.claimed) {
      this.exchange.noteAttempt(this.connection, ending);
      return;
    }
    const byServer = ending.by === this.serverSide;
    if (ending.how === "reused" || (ending.unsure && byServer)) this.close("server", END_UNSEEN, ending);
    else if (!byServer && !ending.unsure && this.pulse?.serverSeemsDead(ending.time))
      this.close("server", "the client gave up on a silent server", ending);
    else this.close(byServer ? "server" : "client", ending.how === "fin" ? "FIN" : "RST", ending, ending.unsure);
  }

  close(by: Closure["by"], how: string, at: Moment, unsure = how === END_UNSEEN): void {
    if (this.closure) return;
    this.closure = { by, how, at: momentOf(at), last: this.feed?.last, unsure };
    this.pulse?.end(how === END_UNSEEN ? "input" : by, at, Math.max(this.clock, at.time));
    this.pulse = undefined;
    this.emit("closed", { by, how, loggedOn: this.feed !== undefined, logoutStatus: this.logoutStatus ?? null }, at);
    this.exchange.closed();
  }

  protected unread(side: Side, reason: string, since: Millis, at: Moment, type?: number): void {
    this.exchange.enrol(this);
    const fromClient = this.serverSide !== undefined && side !== this.serverSide;
    this.pulse?.lost(fromClient, reason);
    if (type !== undefined) this.emit("undecodable", { msgType: type || null, reason }, at);
    // A lost heartbeat from a client that is past its logon hides nothing else.
    if (fromClient && this.meter.messages > 0) return;
    this.doubt = reason;
    if (this.meter.messages > 0) this.dataDoubt = reason;
    if (!fromClient && !this.closure) this.tailDoubt = reason;
    this.seqNum = undefined;
    if (this.feed) this.feed.doubt ??= reason;
    this.exchange.sink.blind({
      from: since,
      to: at.time,
      scope: { connection: this.number },
      reason,
      place: placeOf(at),
    });
  }

  protected message(side: Side, envelope: Envelope, at: Moment): void {
    const { type } = envelope;
    if (this.number === 0) this.exchange.enrol(this);
    if (at.time > this.clock) this.clock = at.time;
    if (type !== HEARTBEAT) this.serverSide ??= type === LOGON || type === REFRESH_REQUEST ? otherSide(side) : side;
    if (this.serverSide === undefined) return;
    if (side !== this.serverSide) {
      this.pulse?.fromClient(type === HEARTBEAT, at, this.clock);
      if (envelope.layout) this.fromClient(envelope, at);
      return;
    }
    const { lastHeard } = this;
    lastHeard.file = at.file;
    lastHeard.frame = at.frame;
    lastHeard.seconds = at.seconds;
    lastHeard.nanos = at.nanos;
    lastHeard.time = at.time;
    this.checkSeqNum(envelope, at);
    if (type === HEARTBEAT) this.pulse?.serverHeartbeat(at, this.clock);
    else if (!isControl(type)) this.dataMessage(envelope, at);
    else if (envelope.layout) this.fromServer(envelope, at);
  }

  private checkSeqNum({ seqNum, type }: Envelope, at: Moment): void {
    const expected = this.seqNum === undefined ? seqNum : expectedSeqNum(this.seqNum, type === HEARTBEAT);
    // What a heartbeat carries is unconfirmed, so only a number that is ahead counts there.
    if (type === HEARTBEAT && (seqNum <= expected || this.seqNum === undefined)) return;
    this.seqNum = seqNum;
    if (seqNum === expected) return;
    this.gaps++;
    this.emit("gap", { expected, seqNum }, at);
  }

  private dataMessage(envelope: Envelope, at: Moment): void {
    const { clock: time, inSnapshot: snapshot } = this;
    const { internalSeqNum } = envelope;
    const feed = this.feed ?? this.exchange.adopt(this, at);
    if (envelope.type === SECURITY_DEFINITION) this.edition = editionOf(envelope, this.edition);
    this.tailDoubt = undefined;
    this.pulse?.serverData(at, time);
    this.meter.add(time, envelope.length, at.time - envelope.sentAt);
    if (snapshot && this.snapshot) this.snapshot.messages++;
    else this.firstLive ??= internalSeqNum;
    const repeated = !snapshot && internalSeqNum <= this.known;
    if (time >= this.tallyEnd || this.tally?.fields.repeated !== repeated) {
      this.flush();
      const fields = { connection: this.number, snapshot, repeated, internalSeqNum };
      this.tally = { type: "data", time, fields, place: placeOf(at), count: 0, until: time };
      this.tallyEnd = (Math.floor(time / TALLY_PERIOD) + 1) * TALLY_PERIOD;
    }
    (this.tally.count as number)++;
    this.tally.until = time;
    if (feed.links.at(-1) !== this || !feed.take(envelope, snapshot, this.replaying, time, at)) return;
    this.replaying = false;
    if (!snapshot) this.exchange.applied?.(feed);
  }

  private fromClient(envelope: Envelope, at: Moment): void {
    if (envelope.type === REFRESH_REQUEST) this.emit("refresh-request", {}, at);
    if (envelope.type !== LOGON || !envelope.layout) return;
    const logon = decodeBody(envelope, envelope.layout);
    const username = String(logon.username);
    this.request = {
      username,
      internalSeqNum: Number(logon.logonInternalSeqNum),
      newPassword: logon.encryptedNewPasswordLen !== 0,
      afterSendKey: this.sentKey,
      at: momentOf(at),
      beside: this.exchange.loggedOn(username, this),
    };
    this.known = this.request.internalSeqNum;
  }

  private fromServer(envelope: Envelope, at: Moment): void {
    const { type, layout, sendTime } = envelope;
    const body = layout ? decodeBody(envelope, layout) : {};
    if (type === SEND_KEY) {
      this.sentKey = true;
    } else if (type === LOGON_RESPONSE) {
      this.exchange.answered(this, Number(body.sessionStatus), Number(body.heartBtInterval) * SECOND, sendTime, at);
    } else if (type === LOGOUT) {
      this.logoutStatus = Number(body.sessionStatus);
      this.emit("logout", { status: this.logoutStatus, sendTime }, at);
      this.exchange.loggedOut(this, at);
    } else if (type === REFRESH_RESPONSE) {
      this.inSnapshot = true;
      this.snapshot = { messages: 0 };
      (this.feed ?? this.exchange.adopt(this, at)).clear();
      this.emit("refresh-response", { status: Number(body.refreshStatus) }, at);
    } else if (type === REFRESH_COMPLETE) {
      const last = Number(body.lastInternalSeqNum);
      this.inSnapshot = false;
      this.replaying = true;
      this.known = Math.max(this.known, last);
      if (this.snapshot) this.snapshot.last = last;
      this.emit("refresh-complete", { lastInternalSeqNum: last }, at);
      if (!this.feed) return;
      this.feed.last = last;
      this.exchange.applied?.(this.feed);
    }
  }
}
