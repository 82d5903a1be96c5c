import { connect, type Socket } from "node:net";
import { type Millis, SECOND } from "../base/time.js";
import type { Endpoint } from "../net/address.js";
import { type LinkHost, LiveLink } from "./live-link.js";
import { LiveService } from "./live-service.js";
import { Scheduler, type WorldOptions } from "./scheduler.js";
import type { Link, Service, Timer } from "./world.js";

export interface LiveOptions extends WorldOptions {
  speed: number;
  /** Whether --speed quickens the clock itself, or only the script's pauses. */
  quickClock: boolean;
  host: string;
  /** The first service's port, which the others follow; 0 lets the system choose. */
  port: number;
  /** Puts a datagram on the network. */
  transmit?(source: Endpoint, destination: Endpoint, payload: Uint8Array): Promise<void>;
}

/** The two ends of a built-in client's connection. */
type Pair = Partial<Record<"client" | "server", LiveLink>>;

/** A world of real sockets. What passes through them is recorded on the script's clock. */
export class LiveWorld extends Scheduler implements LinkHost {
  readonly services: ReadonlyMap<string, LiveService>;
  private time: Millis;
  private real: Millis = performance.now();
  /** The clock's pace until something next happens. */
  private rate: number;
  private wake: (() => void) | undefined;
  private readonly sockets = new Set<Socket>();
  /** By the client's port. */
  private readonly pairs = new Map<number, Pair>();
  /** Connections and datagrams of our own that the system has yet to complete. */
  private underWay = 0;

  constructor(private readonly options: LiveOptions) {
    super(options);
    const { host, port, services } = options;
    this.time = options.start;
    this.rate = options.quickClock ? 0 : 1;
    const arrive = (socket: Socket, service: LiveService): void => this.arrive(socket, service);
    this.services = new Map(
      services.map((plan, index) => [
        plan.name,
        new LiveService(plan, host, port && port + index, arrive, (error) => this.fail(error)),
      ]),
    );
  }

  /** Takes every port, so that one in use shows before the script starts. */
  async open(): Promise<void> {
    for (const service of this.services.values()) await service.bind();
  }

  close(): void {
    this.halt();
    for (const service of this.services.values()) service.stop();
    for (const socket of this.sockets) socket.destroy();
  }

  now(): Millis {
    const real = performance.now();
    const reached = this.time + (real - this.real) * this.rate;
    this.real = real;
    // A quick clock waits for what is due, so a busy machine slows the script and never reorders it.
    this.time = this.quick ? Math.max(this.time, Math.min(reached, this.agenda.next)) : reached;
    return this.time;
  }

  pause(length: Millis): Promise<void> {
    return this.sleep(this.options.quickClock ? length : length / this.options.speed);
  }

  override after(length: Millis, action: () => void): Timer {
    this.wake?.();
    return super.after(length, action);
  }

  override halt(): void {
    super.halt();
    this.wake?.();
  }

  override send(source: Endpoint, destination: Endpoint, payload: Uint8Array): void {
    super.send(source, destination, payload);
    const { transmit } = this.options;
    if (transmit) this.spawn(() => this.completing(transmit(source, destination, payload)));
  }

  service(name: string): Service {
    return this.named(this.services, name);
  }

  connect(name: string): Promise<Link | undefined> {
    return this.completing(this.dial(this.named(this.services, name)));
  }

  handle(action: () => void): void {
    if (this.over) return;
    this.now();
    if (this.quick) this.rate = 0;
    try {
      action();
    } catch (error) {
      this.fail(error);
    }
    this.wake?.();
  }

  protected turn(): Promise<void> | undefined {
    const ahead = this.agenda.next - this.now();
    const { speed, quickClock } = this.options;
    const prompted = [...this.waiters].some((waiter) => waiter.prompted);
    const busy = this.busy();
    this.rate = !quickClock ? 1 : busy || prompted ? Math.min(1, speed) : speed;
    if (ahead <= 0) {
      // The time that our own work takes is not multiplied.
      this.rate = Math.min(1, this.rate);
      this.agenda.take()?.();
      return undefined;
    }
    const wait = Math.min(ahead / this.rate, busy ? 1 : SECOND);
    if (wait < 1) return undefined;
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.wake?.(), wait);
      this.wake = () => {
        clearTimeout(timer);
        this.wake = undefined;
        resolve();
      };
    });
  }

  private get quick(): boolean {
    return this.options.quickClock && this.options.speed > 1;
  }

  /** Whether something is on its way between our own ends, which takes real time however quick the clock. */
  private busy(): boolean {
    if (this.underWay > 0) return true;
    for (const [port, { client, server }] of this.pairs) {
      if (!client?.open && !server?.open) this.pairs.delete(port);
      else if (!client) continue;
      else if (client.open !== server?.open || client.sent > server.received || server.sent > client.received)
        return true;
    }
    return false;
  }

  private async completing<T>(work: Promise<T>): Promise<T> {
    this.underWay++;
    try {
      return await work;
    } finally {
      this.handle(() => this.underWay--);
    }
  }

  private async dial(service: LiveService): Promise<Link | undefined> {
    await service.ready;
    if (this.over) return undefined;
    const welcome = service.accept !== undefined;
    const socket = this.keep(connect({ host: service.host, port: service.port, allowHalfOpen: true }));
    return new Promise((resolve) => {
      socket.on("close", () => resolve(undefined));
      socket.on("connect", () => {
        if (!welcome && !service.accept) return void socket.resume().on("end", () => socket.destroy());
        const client = new LiveLink(this, socket);
        this.pair(socket.localPort, { client });
        resolve(client);
      });
    });
  }

  private arrive(socket: Socket, { plan, accept }: LiveService): void {
    this.keep(socket);
    this.handle(() => {
      const record = this.conversation(plan);
      if (!accept) {
        record.refuse(this.now());
        socket.resetAndDestroy();
        return;
      }
      record.open(this.now());
      const server = new LiveLink(this, socket, record);
      this.pair(socket.remotePort, { server });
      accept(server);
    });
  }

  private pair(port: number | undefined, end: Pair): void {
    if (port !== undefined) this.pairs.set(port, { ...this.pairs.get(port), ...end });
  }

  private keep(socket: Socket): Socket {
    this.sockets.add(socket);
    return socket.on("close", () => this.sockets.delete(socket)).on("error", () => {});
  }
}
