import { type Millis, SECOND } from "../../base/time.js";
import { type Endpoint, parseEndpoint } from "../../net/address.js";
import type { InputBlock } from "../../protocols/opra/input/stream.js";
import type { Link, ServicePlan, World } from "../world.js";
import type { OpraMessage } from "./encode.js";
import { BlockReader, inputBlock, inputMessage, marketDataIn } from "./input-wire.js";

/** Each site's primary and backup, in the order in which a participant hunts for them. */
export const HOSTS: readonly ServicePlan[] = Object.entries({
  primary: "192.0.2.21:62001",
  backup: "192.0.2.22:62001",
  dr: "198.51.100.21:62001",
  "dr-backup": "198.51.100.22:62001",
}).map(([name, address]) => ({ name, address: parseEndpoint(address) as Endpoint }));

/** Section 7.05.5. */
const INTEGRITY = 10 * SECOND;

/** OPRA's end of one participant input line. The line's numbers carry over from host to host. */
export class Gateway {
  /** While it is set, failures take effect at once and nobody is waited for. */
  catchingUp = false;
  private open: readonly string[] = [];
  private current: { link: Link; host: string; blocks: number } | undefined;
  private lastBlock = 0;
  private messages = 0;
  private dayStarted = false;

  constructor(
    private readonly world: World,
    private readonly relay: (message: OpraMessage) => void,
  ) {
    this.listen(["primary", "backup"]);
    world.every(INTEGRITY, () => this.say("HO"));
  }

  /** Waits for one more block of data. */
  async expectData(prompt = "send data on its input line"): Promise<void> {
    const { messages } = this;
    if (!this.catchingUp) await this.world.waitFor(() => this.messages > messages, { prompt });
  }

  /** The network drops the line, and no host answers for a while. */
  interrupt(length: Millis): Promise<void> {
    return this.fail(length, () => this.open, "reconnect");
  }

  /** The host that the line is on fails for good. */
  failHost(): Promise<void> {
    const others = (): string[] => this.open.filter((host) => host !== (this.current?.host ?? this.open[0]));
    return this.fail(0, others, "move to its other host");
  }

  failSite(length: Millis): Promise<void> {
    return this.fail(length, () => ["dr", "dr-backup"], "move to the DR site");
  }

  private async fail(length: Millis, left: () => readonly string[], move: string): Promise<void> {
    const { world } = this;
    const sending = (): boolean => this.current?.link.open === true && this.current.blocks > 0;
    if (this.catchingUp) return this.listen(left());
    await world.waitFor(() => this.current?.link.open === true, { prompt: "connect its input line" });
    const hosts = left();
    this.listen(length > 0 ? [] : hosts);
    this.current?.link.reset();
    await world.sleep(length);
    this.listen(hosts);
    await world.waitFor(sending, { prompt: `${move}, resynchronise and send data` });
  }

  private listen(hosts: readonly string[]): void {
    this.open = hosts;
    for (const { name } of HOSTS) {
      const service = this.world.service(name);
      if (hosts.includes(name)) service.listen((link) => this.accept(link, name));
      else service.refuse();
    }
  }

  private accept(link: Link, host: string): void {
    this.current?.link.reset();
    const own = { link, host, blocks: 0 };
    this.current = own;
    this.world.tell(`The input line is connected to ${host}`);
    const reader = new BlockReader(
      (block) => {
        if (this.take(block)) own.blocks++;
      },
      (reason) => this.world.tell(`On the input line, ${reason}`),
    );
    link.onData = (bytes) => reader.read(bytes);
    if (!this.dayStarted) this.say("HC");
    this.dayStarted = true;
  }

  /** True for a block of data. */
  private take(block: InputBlock): boolean {
    const { kind } = block;
    if (kind === "NL" || kind === "NR") {
      const answer = Buffer.alloc(8);
      if (kind === "NL") answer.writeUInt32BE(this.lastBlock);
      else answer.writeBigUInt64BE(BigInt(this.messages));
      this.say(kind === "NL" ? "NM" : "NS", answer);
    }
    if (kind.startsWith("N") || kind === "HO") return false;
    this.lastBlock = block.seq;
    this.messages += block.messages;
    for (const message of marketDataIn(block)) this.relay(message);
    return true;
  }

  private say(kind: string, body?: Buffer): void {
    this.current?.link.write(inputBlock(0, this.world.now(), [inputMessage(`O${kind}`, body)]));
  }
}
