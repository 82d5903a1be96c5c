import { type Millis, SECOND } from "../../base/time.js";
import type { World } from "../world.js";
import { Client } from "./client.js";
import { Journal } from "./journal.js";
import type { Options } from "./options.js";
import { type Answer, Server } from "./server.js";
import { describeStatus, STATUS } from "./status.js";
import { isTrading, type Phase, TradingDay } from "./trading-day.js";

/** How long the built-in client's operator takes over each thing. */
const REACTION: Millis = 2 * SECOND;
const REACTIVATION: Millis = 10 * SECOND;
/** Ordinary trading is slow enough to follow by eye. */
const TICK: Millis = SECOND;

/** What the built-in client does where the firm's operator would be prompted. */
export type Part = (client: Client) => Promise<void>;

/** A fault that holds for every logon of the script that is to get `status`, as any one of them would pass its step. */
export interface LogonFault {
  name: string;
  status: number;
}

/** The servers, the market and the client's part, as the acts use them. */
export class Stage {
  readonly server: Server;
  readonly client: Client | undefined;
  journal: Journal;
  /** Undefined until the session's market has been defined. */
  phase: Phase | undefined;
  /** While it is set, ordinary trading stops. */
  hushed = false;
  /** The statuses given since the last request for a logon. */
  private readonly given = new Set<number>();

  constructor(
    readonly world: World,
    readonly options: Options,
    builtInClient: boolean,
    private logonFault: LogonFault | undefined,
  ) {
    this.journal = this.newJournal();
    this.server = new Server(world, options, this.journal);
    this.server.onAnswer = (answer) => this.answered(answer);
    this.client = builtInClient ? new Client(world, options) : undefined;
    world.every(TICK, () => this.tick());
  }

  set fault(name: string | undefined) {
    this.server.fault = name;
    if (this.client) this.client.fault = name;
  }

  /** A test session has a data set of its own, numbered from 1. */
  openSession(): void {
    this.journal = this.newJournal();
    this.server.serve(this.journal);
    this.enter("notYetOpen");
  }

  /** The connection ends only after Day Close, as an earlier end would be a node failure. */
  async closeSession(): Promise<void> {
    const { world, server } = this;
    if (this.phase === "continuous") for (const phase of ["intervention", "close"] as const) this.enter(phase);
    this.enter("dayClose");
    await world.waitFor(() => !server.session?.channel.link.backlog);
    await world.pause(REACTION);
    server.session?.channel.link.end();
    world.tell("Day Close: the session is over");
  }

  enter(phase: Phase): void {
    const { day } = this.journal;
    this.phase = phase;
    day.time = this.world.now();
    this.server.publish(day.phase(phase));
  }

  /** Goes the short way to continuous trading, as HKEX's timetable does outside the session of a full day. */
  openMarket(): void {
    if (this.phase === "notYetOpen")
      for (const phase of ["intervention", "orderCancel", "continuous"] as const) this.enter(phase);
  }

  trade(count: number): void {
    const { day } = this.journal;
    this.server.publish(Array.from({ length: count }, () => day.tick()));
  }

  /** Waits for the client's part. False if it never came. */
  async ask(prompt: string, done: () => boolean, part?: Part, within?: Millis): Promise<boolean> {
    const { world, client } = this;
    if (!client) return world.waitFor(done, { prompt, within });
    if (done()) return true;
    world.tell(`The built-in client is to ${prompt}`);
    await world.sleep(REACTION);
    await part?.(client);
    return world.waitFor(done, { within: REACTION });
  }

  /** Waits for a logon that gets `status`. `how` completes "log on". */
  async askLogon(status: number, how: string, part: Part, within?: Millis): Promise<boolean> {
    const { server, logonFault } = this;
    const { account, fault, session } = server;
    const duplicate = status === STATUS.alreadyConnected;
    this.given.clear();
    if (status === STATUS.invalid || status === STATUS.locked) account.presumedBad = "password";
    if (status === STATUS.againstPolicy) account.presumedBad = "new password";
    if (logonFault?.status === status) this.fault = logonFault.name;
    // Only the first answer to a new password is judged, and a later step may need a true change.
    if (server.fault === "unasked-change") this.logonFault = undefined;
    const came = await this.ask(
      `${session && !duplicate ? "disconnect, then " : ""}log on ${how}, for ${describeStatus(status)}`,
      () => this.given.has(status) && (status !== STATUS.active || server.begun),
      async (client) => {
        if (!duplicate) await client.disconnect();
        await part(client);
      },
      within,
    );
    account.presumedBad = undefined;
    this.fault = fault;
    return came;
  }

  askNormalLogon(): Promise<boolean> {
    return this.askLogon(STATUS.active, this.server.begun ? "as usual" : "with InternalSeqNum 0", (client) =>
      client.logOn(),
    );
  }

  /** Asks for a logon unless the client is taking this session's data already. */
  async loggedOn(): Promise<boolean> {
    return (this.server.begun && this.server.session !== undefined) || this.askNormalLogon();
  }

  private newJournal(): Journal {
    return new Journal(new TradingDay(this.options.edition, this.world.now(), this.world.random));
  }

  private tick(): void {
    if (this.phase && isTrading(this.phase) && !this.hushed) this.trade(1);
  }

  private answered(answer: Answer): void {
    const { world, server } = this;
    this.given.add(answer.status);
    // A client that resumes and leaves at once has still had data.
    if (server.session) this.tick();
    if (server.session && !server.begun && answer.internalSeqNum > 0)
      world.tell("That number is from another session: clear the client's data, and log on with InternalSeqNum 0");
    if (answer.status === STATUS.locked) world.spawn(() => this.reactivate());
  }

  private async reactivate(): Promise<void> {
    const { account } = this.server;
    await this.world.pause(REACTIVATION);
    if (!account.locked) return;
    account.reactivate();
    this.world.tell("The account is reactivated");
  }
}
