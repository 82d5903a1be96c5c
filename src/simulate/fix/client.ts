import { SECOND } from "../../base/time.js";
import { TAG } from "../../protocols/fix/tags.js";
import type { World } from "../world.js";
import type { ServiceName } from "./acceptor.js";
import { type FixField, utcTimestamp } from "./encode.js";
import { inbox, type Received } from "./inbox.js";
import type { Mistake } from "./mistakes.js";
import { Session } from "./session.js";
import type { Contract, Venue } from "./venue.js";

export const CONTRACTS = ["REHEARSAL-A", "REHEARSAL-B", "REHEARSAL-C"] as const;
const HEARTBEAT = 30;
const POLL = SECOND;
/** DefaultApplVerID(1137). */
const FIX_50 = 7;

/** A well-behaved application. It keeps its sessions up by itself, and trades when its operator is asked to. */
export class Client {
  fault: Mistake | undefined;
  private readonly sessions: Readonly<Record<ServiceName, Session>>;
  private requests = 0;
  private dismissed = false;

  constructor(
    private readonly world: World,
    private readonly venue: Venue,
    beginString: string,
  ) {
    const { orderSession = "FIRM", dropCopySession = "FIRM-DC" } = venue.settings;
    const session = (sender: string, target: string): Session =>
      new Session(
        world,
        { beginString, sender, target },
        {
          closed: (orderly) => {
            this.dismissed ||= orderly;
          },
        },
      );
    this.sessions = {
      "order-entry": session(orderSession, "REHEARSAL-CCG"),
      "drop-copy": session(dropCopySession, "REHEARSAL-DC"),
    };
  }

  /** Polls for the service whenever it has no connection, until it is logged out. */
  async stayConnected(name: ServiceName): Promise<void> {
    const session = this.sessions[name];
    for (; !this.dismissed; await this.world.sleep(POLL)) {
      const link = session.connected ? undefined : await this.world.connect(name);
      if (!link) continue;
      session.attach(link);
      link.onData = inbox((message) => {
        if (this.balksAt(message)) session.reject(message, 99, "Not understood");
        if (message.type !== "A") return session.receive(message);
        if (this.fault === "no-resend-request") session.nextIn = message.seq ?? session.nextIn;
        return session.begin(message, HEARTBEAT * SECOND);
      });
      this.logOn(session, name === "order-entry");
    }
  }

  /** A GTC order and a Normal Limit order in each contract. */
  setUp(): void {
    for (const name of CONTRACTS) for (const gtc of [true, false]) this.order(this.venue.contractNamed(name), gtc);
  }

  order(contract: Contract, gtc = false): void {
    const { random } = this.world;
    const buys = random.below(2) === 0;
    this.sessions["order-entry"].send("D", [
      [TAG.ClOrdID, `C${++this.requests}`],
      [TAG.HandlInst, 1],
      ...contract.fields,
      [TAG.Side, buys ? 1 : 2],
      [TAG.TransactTime, utcTimestamp(this.world.now())],
      [TAG.OrderQty, 10 * (1 + random.below(10))],
      [TAG.OrdType, 2],
      [TAG.Price, `${buys ? 99 - random.below(5) : 100 + random.below(5)}.5`],
      [TAG.TimeInForce, gtc ? 1 : 0],
    ]);
  }

  requestStatus(): void {
    if (this.fault === "no-status-request") return;
    this.sessions["order-entry"].send("AF", [
      [TAG.MassStatusReqID, `S${++this.requests}`],
      [TAG.MassStatusReqType, 7],
    ]);
  }

  private balksAt(message: Received): boolean {
    if (message.type !== "8") return message.type === "UC" && this.fault === "rejects-availability";
    if (message.flag(TAG.PossDupFlag)) return this.fault === "rejects-resent-reports";
    return message.get(TAG.MassStatusReqID) !== undefined && this.fault === "rejects-status-reports";
  }

  private logOn(session: Session, trades: boolean): void {
    const { cancelOnDisconnectTag, cancelOnDisconnect = true } = this.venue.settings;
    const reset = this.fault === "reset-at-logon";
    if (reset) session.resetNumbers();
    const fields: FixField[] = [
      [TAG.EncryptMethod, 0],
      [TAG.HeartBtInt, HEARTBEAT],
      [TAG.ResetSeqNumFlag, reset ? "Y" : undefined],
      [TAG.DefaultApplVerID, session.identity.beginString === "FIXT.1.1" ? FIX_50 : undefined],
    ];
    if (trades && cancelOnDisconnectTag) fields.push([cancelOnDisconnectTag, cancelOnDisconnect ? 1 : 0]);
    session.send("A", fields);
  }
}
