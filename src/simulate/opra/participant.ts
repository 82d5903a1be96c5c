import { type Millis, SECOND } from "../../base/time.js";
import { answerIn } from "../../protocols/opra/input/stream.js";
import type { ScriptCue } from "../simulator.js";
import type { Link, World } from "../world.js";
import { HOSTS } from "./gateway.js";
import { BlockReader, inputBlock, inputData, inputMessage } from "./input-wire.js";
import { Market } from "./market.js";

const ID = "C";
/** Section 7.05.5: the longest that a participant may be idle. */
const BEAT = 5 * SECOND;

/** The built-in participant: it hunts for an open host, resynchronises, and sends quotes and trades. */
export class Participant {
  private readonly market: Market;
  private lastBlock = 0;
  private spent = false;

  /** `broken` is the cue with the fault, if there is one. */
  constructor(
    private readonly world: World,
    expiration: string,
    private readonly broken: ScriptCue | undefined,
    private readonly reconnectWithin: Millis,
  ) {
    this.market = new Market("SPX", expiration, world.random);
  }

  async run(): Promise<void> {
    for (;;) {
      const fault = this.faultOnReconnecting();
      if (fault === "slow-return") await this.world.sleep(this.reconnectWithin + 30 * SECOND);
      await this.converse(await this.hunt(), fault);
    }
  }

  /** A fault spoils only the first reconnection after its cue. */
  private faultOnReconnecting(): string | undefined {
    if (!this.broken || this.spent || this.world.now() < this.broken.at) return undefined;
    this.spent = true;
    return this.broken.fault;
  }

  private async hunt(): Promise<Link> {
    for (;;) {
      await this.world.sleep(2 * SECOND);
      for (const { name } of HOSTS) {
        const link = await this.world.connect(name);
        if (link) return link;
      }
    }
  }

  private async converse(link: Link, fault: string | undefined): Promise<void> {
    const { world } = this;
    const answers = new Map<string, number | undefined>();
    const reader = new BlockReader((block) => answers.set(block.kind, answerIn(block)));
    link.onData = (bytes) => reader.read(bytes);
    const send = (seq: number, ...messages: Buffer[]): void => link.write(inputBlock(seq, world.now(), messages));
    if (fault !== "no-inquiry") {
      for (const type of "LR") send(0, inputMessage(`${ID}N${type}`, Buffer.alloc(8)));
      await world.waitFor(() => !link.open || (answers.has("NM") && answers.has("NS")));
      this.lastBlock = (answers.get("NM") ?? this.lastBlock) + (fault === "skipped-block" ? 1 : 0);
    }
    for (; link.open; await world.sleep(BEAT)) {
      if (this.silent) send(this.lastBlock, inputMessage(`${ID}HO`));
      else send(++this.lastBlock, ...this.market.burst().map((message) => inputData({ ...message, participant: ID })));
    }
  }

  private get silent(): boolean {
    if (this.broken?.fault !== "silent-input") return false;
    const { from, to } = this.broken.step.window;
    return this.world.now() >= from - 2 * BEAT && this.world.now() < to;
  }
}
