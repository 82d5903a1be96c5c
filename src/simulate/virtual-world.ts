import type { Millis } from "../base/time.js";
import type { Conversation } from "../net/conversation.js";
import { otherSide, type Side } from "../net/stream.js";
import { Scheduler, type WorldOptions } from "./scheduler.js";
import type { Link, Service, ServicePlan, World } from "./world.js";

/** One way. */
const LATENCY: Millis = 0.25;

class VirtualLink implements Link {
  open = true;
  readonly backlog = 0;
  onData: Link["onData"] = () => {};
  onClose: Link["onClose"] = () => {};
  peer: VirtualLink = this;

  constructor(
    private readonly world: World,
    private readonly record: Conversation,
    private readonly side: Side,
  ) {}

  write(bytes: Uint8Array): void {
    if (!this.open) return;
    const { world, peer } = this;
    const copy = Buffer.from(bytes);
    this.record.send(world.now(), this.side, copy);
    world.after(LATENCY, () => {
      if (peer.open) peer.onData(copy);
    });
  }

  end(): void {
    this.close(false);
  }

  reset(): void {
    this.close(true);
  }

  private close(reset: boolean): void {
    if (!this.open) return;
    const { world, record, side, peer } = this;
    this.open = false;
    if (reset) record.reset(world.now(), side);
    else record.finish(world.now(), side);
    world.after(LATENCY, () => {
      if (!peer.open) return;
      peer.open = false;
      if (!reset) record.finish(world.now(), otherSide(side));
      peer.onClose({ by: "peer", reset });
    });
    this.onClose({ by: "self", reset });
  }
}

class VirtualService implements Service {
  accept: ((link: Link) => void) | undefined;

  constructor(readonly plan: ServicePlan) {}

  listen(accept: (link: Link) => void): void {
    this.accept = accept;
  }

  refuse(): void {
    this.accept = undefined;
  }

  stop(): void {
    this.refuse();
  }
}

/** A world with no sockets, whose clock jumps to whatever is due next. The same seed gives the same frames. */
export class VirtualWorld extends Scheduler {
  private time: Millis;
  private readonly services: ReadonlyMap<string, VirtualService>;

  constructor(options: WorldOptions) {
    super(options);
    this.time = options.start;
    this.services = new Map(options.services.map((plan) => [plan.name, new VirtualService(plan)]));
  }

  now(): Millis {
    return this.time;
  }

  pause(length: Millis): Promise<void> {
    return this.sleep(length);
  }

  service(name: string): Service {
    return this.named(this.services, name);
  }

  async connect(name: string): Promise<Link | undefined> {
    const service = this.named(this.services, name);
    await this.sleep(LATENCY);
    const record = this.conversation(service.plan);
    if (!service.accept) {
      record.refuse(this.time);
      return undefined;
    }
    record.open(this.time);
    const [client, server] = [new VirtualLink(this, record, 0), new VirtualLink(this, record, 1)];
    [client.peer, server.peer] = [server, client];
    service.accept(server);
    return client;
  }

  protected turn(): undefined {
    const { next } = this.agenda;
    if (next === Infinity) throw new Error("the rehearsal waits for something that will never happen");
    this.time = next;
    this.agenda.take()?.();
  }
}
