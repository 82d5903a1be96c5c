import type { Millis } from "../base/time.js";
import { type Endpoint, type Ipv4, parseIpv4 } from "../net/address.js";
import { Conversation } from "../net/conversation.js";
import { type TimedFrame, udpFrame } from "../net/frames.js";
import { Agenda } from "./agenda.js";
import { Random } from "./random.js";
import type { Link, Service, ServicePlan, Timer, Wait, World } from "./world.js";

export interface WorldOptions {
  start: Millis;
  seed: number;
  /** How long to wait for the client's part. */
  patience: Millis;
  services: readonly ServicePlan[];
  /** Given every frame, in time order. */
  record(frame: TimedFrame): void;
  tell?(text: string, time: Millis): void;
}

interface Waiter {
  done(): boolean;
  settle(done: boolean): void;
  prompted: boolean;
}

/** The client's address in the frames. */
const CLIENT = parseIpv4("203.0.113.10") as Ipv4;

/** What the virtual and the live world share: timers, waits, tasks and the record. */
export abstract class Scheduler implements World {
  readonly random: Random;
  protected readonly agenda = new Agenda();
  protected readonly waiters = new Set<Waiter>();
  protected over = false;
  private failure: { error: unknown } | undefined;
  private connections = 0;

  constructor(private readonly common: WorldOptions) {
    this.random = new Random(common.seed);
  }

  abstract now(): Millis;
  abstract pause(length: Millis): Promise<void>;
  abstract service(name: string): Service;
  abstract connect(service: string): Promise<Link | undefined>;
  /** Does the next thing that is due, or waits for one. */
  protected abstract turn(): Promise<void> | undefined;

  /** Runs until `main` is done, a task fails, or `halt` is called. */
  async run(main: () => Promise<void>): Promise<void> {
    this.spawn(() => main().then(() => this.halt()));
    for (;;) {
      // Lets every task run as far as it can before time moves.
      await new Promise(setImmediate);
      if (this.over) break;
      if (!this.release()) await this.turn();
    }
    if (this.failure) throw this.failure.error;
  }

  halt(): void {
    this.over = true;
  }

  fail(error: unknown): void {
    this.failure ??= { error };
    this.halt();
  }

  spawn(task: () => Promise<void>): void {
    task().catch((error: unknown) => this.fail(error));
  }

  after(length: Millis, action: () => void): Timer {
    return this.agenda.add(this.now() + Math.max(0, length), action);
  }

  every(length: Millis, action: () => void): Timer {
    const repeat = (): void => {
      timer = this.after(length, repeat);
      action();
    };
    let timer = this.after(length, repeat);
    return { cancel: () => timer.cancel() };
  }

  sleep(length: Millis): Promise<void> {
    return new Promise((resolve) => this.after(length, resolve));
  }

  until(time: Millis): Promise<void> {
    return this.sleep(time - this.now());
  }

  async waitFor(done: () => boolean, { prompt, within = this.common.patience }: Wait = {}): Promise<boolean> {
    if (done()) return true;
    if (prompt) this.tell(`Waiting for the client to ${prompt}`);
    const met = await new Promise<boolean>((resolve) => {
      const settle = (outcome: boolean): void => {
        timer.cancel();
        this.waiters.delete(waiter);
        resolve(outcome);
      };
      const timer = this.after(within, () => settle(done()));
      const waiter = { done, settle, prompted: prompt !== undefined };
      this.waiters.add(waiter);
    });
    if (prompt && !met) this.tell(`The client did not ${prompt}; going on`);
    return met;
  }

  send(source: Endpoint, destination: Endpoint, payload: Uint8Array): void {
    this.record(udpFrame({ time: this.now(), source, destination, payload }));
  }

  tell(text: string): void {
    this.common.tell?.(text, this.now());
  }

  /** The record of a new connection to a service. */
  protected conversation({ address }: ServicePlan): Conversation {
    const count = this.connections++;
    const client = { address: CLIENT, port: 40_000 + (count % 20_000) };
    const numbers = [1000 + count * 7919, 5000 + count * 104_729] as const;
    return new Conversation([client, address], (frame) => this.record(frame), numbers);
  }

  protected named<T>(services: ReadonlyMap<string, T>, name: string): T {
    const service = services.get(name);
    if (!service) throw new Error(`the simulator has no service "${name}"`);
    return service;
  }

  private record(frame: TimedFrame): void {
    if (!this.over) this.common.record(frame);
  }

  private release(): boolean {
    if (this.waiters.size === 0) return false;
    const met = [...this.waiters].filter((waiter) => waiter.done());
    for (const waiter of met) waiter.settle(true);
    return met.length > 0;
  }
}
