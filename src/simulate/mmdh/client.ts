import { type Millis, SECOND } from "../../base/time.js";
import { HEARTBEAT } from "../../protocols/mmdh/framer.js";
import {
  isControl,
  LOGGED_ON,
  LOGON_RESPONSE,
  REFRESH_COMPLETE,
  REFRESH_REQUEST,
  REFRESH_RESPONSE,
  SEND_KEY,
} from "../../protocols/mmdh/layouts.js";
import type { World } from "../world.js";
import { Channel, fieldsOf, type Received } from "./channel.js";
import { type Passwords, sealLogon } from "./keys.js";
import type { Options } from "./options.js";
import { NODES } from "./server.js";
import { STATUS } from "./status.js";

const REPLY_WITHIN: Millis = 2 * SECOND;
const RETRY_AFTER: Millis = 2 * SECOND;
const MOST_ROUNDS = 30;

export interface Attempt extends Partial<Passwords> {
  /** With the last InternalSeqNum received, in place of 0. */
  resume?: boolean;
}

/** The built-in feed handler. It keeps its heartbeats and asks for a refresh by itself; the script does the rest. */
export class Client {
  /** The fault in force, by its act's name for it. */
  fault: string | undefined;
  /** The connection that was last logged on. */
  session: Channel | undefined;
  private last = 0;
  private password: string;

  constructor(
    private readonly world: World,
    private readonly options: Options,
  ) {
    this.password = options.password;
  }

  /** Opens another connection, to the first node that takes it. */
  async logOn({ password = this.password, newPassword, resume }: Attempt = {}): Promise<void> {
    const { world, options, fault } = this;
    const channel = await this.connect();
    if (!channel) return;
    let sendKey: Buffer | undefined;
    let [answered, inSnapshot] = [false, false];
    channel.onMessage = (message) => {
      const { type } = message;
      if (type === SEND_KEY) sendKey = message.body;
      else if (type === REFRESH_RESPONSE || type === REFRESH_COMPLETE) inSnapshot = type === REFRESH_RESPONSE;
      else if (type !== HEARTBEAT && !isControl(type) && !inSnapshot) this.last = message.internalSeqNum;
      if (type === REFRESH_COMPLETE) this.last = Number(fieldsOf(message)?.lastInternalSeqNum);
      if (type !== LOGON_RESPONSE) return;
      answered = true;
      this.takeResponse(channel, message, newPassword);
    };
    await world.waitFor(() => sendKey !== undefined, { within: REPLY_WITHIN });
    const credentials = {
      username: options.username,
      internalSeqNum: resume ? this.last - (fault === "stale-sequence-number" ? 1 : 0) : 0,
      password,
      newPassword: fault === "unasked-change" ? undefined : newPassword,
    };
    channel.send([sealLogon(credentials, sendKey, options.conventions, world.random)]);
    await world.waitFor(() => answered, { within: REPLY_WITHIN });
  }

  /** Closes just after a message has come, so that none is in flight and its last InternalSeqNum is the wire's. */
  async disconnect(): Promise<void> {
    const { session, last } = this;
    if (!session?.open) return;
    await this.world.waitFor(() => this.last !== last, { within: REPLY_WITHIN });
    session.link.end();
  }

  private async connect(): Promise<Channel | undefined> {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      for (const node of NODES) {
        const link = await this.world.connect(node);
        if (link) return new Channel(this.world, link);
      }
      await this.world.sleep(RETRY_AFTER);
    }
    return undefined;
  }

  private takeResponse(channel: Channel, response: Received, newPassword: string | undefined): void {
    const fields = fieldsOf(response);
    const status = Number(fields?.sessionStatus);
    if (!LOGGED_ON.includes(status)) return;
    // A server that had no key, or was sent no new password, has kept the old one.
    if (status === STATUS.passwordChanged && !this.fault) this.password = newPassword ?? this.password;
    this.session = channel;
    channel.beat(Number(fields?.heartBtInterval) * SECOND);
    if (status === STATUS.refreshRequired && this.fault !== "no-refresh-request")
      channel.control({ msgType: REFRESH_REQUEST });
  }
}
