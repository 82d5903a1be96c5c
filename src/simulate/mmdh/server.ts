import { SECOND } from "../../base/time.js";
import { byteSize, counted } from "../../base/words.js";
import { HEARTBEAT } from "../../protocols/mmdh/framer.js";
import {
  LAYOUTS,
  LOGGED_ON,
  LOGON,
  LOGON_RESPONSE,
  LOGOUT,
  REFRESH_COMPLETE,
  REFRESH_REQUEST,
  REFRESH_RESPONSE,
} from "../../protocols/mmdh/layouts.js";
import type { Link, World } from "../world.js";
import { Account, type Claim } from "./account.js";
import { Channel, fieldsOf, type Received } from "./channel.js";
import type { MmdhMessage } from "./encode.js";
import type { Journal } from "./journal.js";
import { ServerKey } from "./keys.js";
import type { Options } from "./options.js";
import { describeStatus, STATUS } from "./status.js";
import { SILENT_INTERVALS } from "./unconfirmed.js";

export const NODES = ["primary", "secondary"] as const;
export type Node = (typeof NODES)[number];

/** A client that leaves this much unread is cut off, which keeps the simulator's memory in bounds. */
const MOST_BACKLOG = 64e6;

export interface Connection {
  node: Node;
  channel: Channel;
  key: ServerKey | undefined;
  /** The last InternalSeqNum that it has been sent. Undefined until its logon, and while it owes a Refresh Request. */
  sent: number | undefined;
}

/** A Logon, and the status that it was given. */
export interface Answer {
  status: number;
  internalSeqNum: number;
}

/** Both MMDH nodes. They share the account and the data, and allow one logged-on connection between them. */
export class Server {
  readonly account: Account;
  /** The fault in force, by its act's name for it. */
  fault: string | undefined;
  /** Called once a Logon has been answered. */
  onAnswer: (answer: Answer) => void = () => {};
  /** Whether the client has logged on to this journal from its start. Until then, its numbers are another's. */
  begun = false;
  private connections: Connection[] = [];
  private latest: Connection | undefined;

  constructor(
    private readonly world: World,
    private readonly options: Options,
    private journal: Journal,
  ) {
    this.account = new Account(options.username, options.password);
  }

  /** The connection that is logged on. */
  get session(): Connection | undefined {
    return this.latest?.channel.open ? this.latest : undefined;
  }

  /** Starts another test session's data. Both nodes are up for it. */
  serve(journal: Journal): void {
    this.journal = journal;
    this.begun = false;
    for (const node of NODES) this.start(node);
  }

  start(node: Node): void {
    this.world.service(node).listen((link) => this.accept(node, link));
  }

  /** The node fails: no Logout, and no new connections. */
  crash(node: Node): void {
    this.world.service(node).refuse();
    for (const connection of this.connections) if (connection.node === node) connection.channel.link.reset();
  }

  publish(messages: Iterable<MmdhMessage | Buffer>): void {
    for (const message of messages) this.journal.add(message);
    this.catchUp();
  }

  logOut({ channel }: Connection, sessionStatus: number): void {
    channel.control({ msgType: LOGOUT, sessionStatus });
    channel.link.end();
    this.world.tell(`Logged the client out with ${describeStatus(sessionStatus)}`);
  }

  private accept(node: Node, link: Link): void {
    const { world, options } = this;
    const channel = new Channel(world, link);
    const key = this.fault === "no-send-key" ? undefined : new ServerKey(options.conventions, world.random);
    const connection: Connection = { node, channel, key, sent: undefined };
    this.connections = [...this.connections.filter((each) => each.channel.open), connection];
    channel.onMessage = (message) => this.take(connection, message);
    channel.onGarbage = (reason) => world.tell(`Closed a connection on which the client sent ${reason}`);
    if (key) channel.send([key.offer()]);
  }

  private take(connection: Connection, message: Received): void {
    const { type } = message;
    const loggedOn = connection === this.session;
    if (type === LOGON && !loggedOn) this.logOn(connection, message);
    else if (type === REFRESH_REQUEST && loggedOn) this.refresh(connection);
    else if (type !== HEARTBEAT)
      this.world.tell(
        `Ignored ${LAYOUTS[type]?.name ?? "message"} (${type}) ${loggedOn ? "after" : "before"} the logon`,
      );
  }

  private logOn(connection: Connection, logon: Received): void {
    const { world, options, account, session: first } = this;
    const { channel, node } = connection;
    const fields = fieldsOf(logon);
    if (!fields) {
      channel.onGarbage(`a Logon of ${counted(logon.body.length, "byte")}, where ${LAYOUTS[LOGON]?.size} are needed`);
      channel.link.end();
      return;
    }
    const internalSeqNum = Number(fields.logonInternalSeqNum);
    const key = options.anyPassword ? undefined : connection.key;
    const passwords = key?.open(logon.body);
    const claim: Claim = {
      username: String(fields.username),
      password: passwords?.password,
      changes: fields.encryptedNewPasswordLen !== 0,
      newPassword: passwords?.newPassword,
    };
    const status = key && !passwords ? STATUS.badClientKey : this.decide(claim, internalSeqNum);
    channel.control({
      msgType: LOGON_RESPONSE,
      heartBtInterval: options.interval / SECOND,
      sessionStatus: status,
      passwordExpiryDays: account.expiryDays,
    });
    const why = status === STATUS.invalid ? this.whyInvalid(claim, key, logon) : "";
    world.tell(`Logon at the ${node} with InternalSeqNum ${internalSeqNum}: ${describeStatus(status)}${why}`);
    if (LOGGED_ON.includes(status)) this.admit(connection, status, internalSeqNum);
    else channel.link.end();
    if (first && status === STATUS.alreadyConnected) this.displace(first);
    this.onAnswer({ status, internalSeqNum });
  }

  private decide(claim: Claim, internalSeqNum: number): number {
    const { account, journal } = this;
    const refusal = account.identify(claim) ?? (this.session ? STATUS.alreadyConnected : undefined);
    const status = refusal ?? account.admit({ ...claim, changes: claim.changes || this.fault === "unasked-change" });
    const resumable = (this.begun || internalSeqNum === 0) && journal.reaches(internalSeqNum);
    return LOGGED_ON.includes(status) && !resumable ? STATUS.refreshRequired : status;
  }

  /** Never quotes a password. */
  private whyInvalid({ username }: Claim, key: ServerKey | undefined, { body }: Received): string {
    if (username !== this.account.username) return `; the account is ${this.account.username}, not "${username}"`;
    const other = this.options.conventions.cfbSegment === 8 ? 128 : 8;
    return key?.open(body, other)?.password === this.account.password
      ? `; the password would be right with --cfb-segment ${other}`
      : "";
  }

  private admit(connection: Connection, status: number, internalSeqNum: number): void {
    const { interval } = this.options;
    this.latest = connection;
    connection.channel.beat(interval);
    connection.channel.onSilence(SILENT_INTERVALS * interval, () => this.logOut(connection, STATUS.heartbeatTimeout));
    if (status === STATUS.refreshRequired) return;
    this.begun ||= internalSeqNum === 0;
    const slip = internalSeqNum === 0 ? 0 : this.fault === "skips-one" ? 1 : this.fault === "repeats-one" ? -1 : 0;
    connection.sent = this.journal.reaches(internalSeqNum + slip) ? internalSeqNum + slip : internalSeqNum;
    this.catchUp();
  }

  private displace(first: Connection): void {
    if (this.fault === "no-logout") first.channel.link.end();
    else this.logOut(first, this.fault === "wrong-logout-status" ? STATUS.alreadyConnected : STATUS.secondConnection);
  }

  private refresh(connection: Connection): void {
    const { channel } = connection;
    const { last } = this.journal;
    const snapshot = this.journal.snapshot();
    if (this.fault !== "no-refresh-response") channel.control({ msgType: REFRESH_RESPONSE, refreshStatus: 0 });
    channel.send(snapshot);
    if (this.fault !== "no-refresh-complete") channel.control({ msgType: REFRESH_COMPLETE, lastInternalSeqNum: last });
    connection.sent = last;
    this.world.tell(`Sent a snapshot of ${counted(snapshot.length, "message")}, as of InternalSeqNum ${last}`);
  }

  private catchUp(): void {
    const { session, journal } = this;
    if (session?.sent === undefined) return;
    const { channel } = session;
    channel.send(journal.after(session.sent), session.sent + 1);
    session.sent = journal.last;
    if (channel.link.backlog <= MOST_BACKLOG) return;
    this.world.tell(`Cut off the client, which has left ${byteSize(channel.link.backlog)} unread`);
    channel.link.reset();
  }
}
