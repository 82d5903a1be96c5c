import { SECOND } from "../../base/time.js";
import { printable } from "../../base/words.js";
import { TAG } from "../../protocols/fix/tags.js";
import type { Link, World } from "../world.js";
import { inbox, type Received } from "./inbox.js";
import { Session } from "./session.js";

export const SERVICES = ["order-entry", "drop-copy"] as const;
export type ServiceName = (typeof SERVICES)[number];

export interface AcceptorEvents {
  /** Why this Logon cannot be the service's first. */
  objection(logon: Received): string | undefined;
  loggedOn(logon: Received): void;
  message(message: Received): void;
  closed?(orderly: boolean): void;
}

const VERSIONS = ["FIX.4.2", "FIX.4.3", "FIX.4.4", "FIXT.1.1"];
const LOGON_DUE = 10 * SECOND;

/** One FIX port of the exchange. It serves one session, whose version and CompIDs are those of the first Logon. */
export class Acceptor {
  session: Session | undefined;
  /** "order entry". */
  readonly title: string;
  private lastTold = "";
  private failing = false;

  constructor(
    private readonly world: World,
    readonly name: ServiceName,
    private readonly events: AcceptorEvents,
  ) {
    this.title = name.replace("-", " ");
  }

  get loggedOn(): boolean {
    return this.session?.loggedOn ?? false;
  }

  start(): void {
    this.world.service(this.name).listen((link) => this.accept(link));
  }

  /** Turns connections away, and drops the one it has. */
  fail(): void {
    this.world.service(this.name).refuse();
    this.failing = true;
    this.session?.crash();
    this.failing = false;
  }

  /** A client that polls would repeat its mistake, so the same line is not said twice running. */
  tell(text: string): void {
    if (text !== this.lastTold) this.world.tell(printable(`On ${this.title}, ${text}`));
    this.lastTold = text;
  }

  private accept(link: Link): void {
    let admitted = false;
    this.world.after(LOGON_DUE, () => {
      if (!admitted && link.open) this.turnAway(link, "no FIX Logon came; TLS and the binary protocol are not spoken");
    });
    link.onData = inbox((message) => {
      if (!link.open) return;
      if (!admitted) admitted = this.admit(link, message);
      else if (message.type === "A" && message.flag(TAG.ResetSeqNumFlag)) this.logOn(message);
      else this.session?.receive(message);
    });
  }

  /** With no Logout, as FIX asks: one would use up a number of the rightful session. */
  private turnAway(link: Link, reason: string): void {
    this.tell(`a connection was closed: ${reason}`);
    link.end();
  }

  private admit(link: Link, logon: Received): boolean {
    const objection = this.objection(logon);
    if (objection) {
      this.turnAway(link, objection);
      return false;
    }
    this.session ??= this.open(logon);
    this.session.attach(link);
    this.logOn(logon);
    return true;
  }

  private objection(logon: Received): string | undefined {
    const { session } = this;
    const [version = "", sender, target] = [TAG.BeginString, TAG.SenderCompID, TAG.TargetCompID].map((tag) =>
      logon.get(tag),
    );
    if (logon.type !== "A") return `its first message was of type ${logon.type}, not a Logon`;
    if (!VERSIONS.includes(version)) return `it speaks ${version}; use FIX.4.2 or later`;
    if (!sender || !target || sender === target) return "its Logon needs two different CompIDs";
    if (!logon.seq || logon.number(TAG.HeartBtInt) === undefined)
      return "its Logon lacks MsgSeqNum(34) or HeartBtInt(108)";
    if (!session) return this.events.objection(logon);
    const { beginString, target: client, sender: own } = session.identity;
    if (!session.isFromPeer(logon)) return `this port serves ${client} to ${own} in ${beginString}`;
    return session.connected ? `${client} is logged on already` : undefined;
  }

  private open(logon: Received): Session {
    const text = (tag: number): string => logon.get(tag) ?? "";
    const session = new Session(
      this.world,
      {
        beginString: text(TAG.BeginString),
        sender: text(TAG.TargetCompID),
        target: text(TAG.SenderCompID),
        header: [
          [TAG.SenderSubID, logon.get(TAG.TargetSubID)],
          [TAG.TargetSubID, logon.get(TAG.SenderSubID)],
        ],
      },
      {
        message: (message) => this.take(message),
        closed: (orderly) => {
          this.lastTold = "";
          if (!this.failing && !session.leaving) this.tell("the client's connection ended with no Logout");
          this.events.closed?.(orderly);
        },
        trouble: (reason) => this.tell(`the client was logged out: ${reason}`),
      },
    );
    // Asking for the numbers before this one would bring back the orders of an earlier rehearsal.
    session.nextIn = logon.seq ?? 1;
    session.nextOut = logon.number(TAG.NextExpectedMsgSeqNum) || 1;
    if (session.nextIn > 1 && session.nextOut === 1)
      this.tell(`the client starts at MsgSeqNum ${logon.seq} and the exchange at 1; if it objects, clear its store`);
    return session;
  }

  private logOn(logon: Received): void {
    const session = this.session as Session;
    const [seq = 1, heartbeat = 0, expected] = [TAG.MsgSeqNum, TAG.HeartBtInt, TAG.NextExpectedMsgSeqNum].map((tag) =>
      logon.number(tag),
    );
    const reset = logon.flag(TAG.ResetSeqNumFlag);
    if (reset) {
      session.resetNumbers();
      session.nextIn = seq;
    }
    const own = session.nextOut;
    if (seq < session.nextIn) session.expel(session.tooLow(seq));
    else if ((expected ?? 0) > own) session.expel(`NextExpectedMsgSeqNum(789) is ${expected}, but the next is ${own}`);
    if (!session.connected) return;
    session.send("A", [
      [TAG.EncryptMethod, 0],
      [TAG.HeartBtInt, heartbeat],
      [TAG.ResetSeqNumFlag, reset ? "Y" : undefined],
      [TAG.NextExpectedMsgSeqNum, expected && session.nextIn + Number(seq === session.nextIn)],
      ...logon.echo(TAG.DefaultApplVerID),
    ]);
    session.begin(logon, heartbeat * SECOND, !expected);
    if (expected && expected < own) session.resend(expected, own);
    this.events.loggedOn(logon);
  }

  private take(message: Received): void {
    const text = message.get(TAG.Text);
    const why = text ? `: ${text}` : "";
    if (message.type === "5") {
      if (!this.session?.leaving) this.tell(`the client logged out${why}`);
    } else if (message.type === "3" || message.type === "j") {
      const [type, tag] = [message.get(TAG.RefMsgType), message.get(TAG.RefTagID)];
      this.tell(`the client rejected a message${type ? ` of type ${type}` : ""}${tag ? ` for tag ${tag}` : ""}${why}`);
    } else this.events.message(message);
  }
}
