import type { Socket } from "node:net";
import type { Millis } from "../base/time.js";
import type { Conversation } from "../net/conversation.js";
import type { Link } from "./world.js";

export interface LinkHost {
  now(): Millis;
  /** Runs a socket's callback as part of the rehearsal. */
  handle(action: () => void): void;
}

/** A socket as a Link. The exchange's end has the `record`, and writes into it what passes. */
export class LiveLink implements Link {
  open = true;
  onData: Link["onData"] = () => {};
  onClose: Link["onClose"] = () => {};
  sent = 0;
  received = 0;
  private wasReset = false;
  private queued = 0;

  constructor(
    private readonly host: LinkHost,
    private readonly socket: Socket,
    private readonly record?: Conversation,
  ) {
    const on = <T>(event: string, action: (value: T) => void): void => {
      socket.on(event, (value: T) => host.handle(() => this.wasReset || action(value)));
    };
    socket.setNoDelay(true);
    on("data", (bytes: Buffer) => {
      this.received += bytes.length;
      record?.send(host.now(), 0, bytes);
      if (this.open) this.onData(bytes);
    });
    on("end", () => {
      record?.finish(host.now(), 0);
      if (this.open) this.finish("peer");
    });
    on("error", () => {
      this.wasReset = true;
      record?.reset(host.now(), 0);
      this.closed("peer");
    });
  }

  get backlog(): number {
    return this.socket.writableLength;
  }

  write(bytes: Uint8Array): void {
    if (!this.open) return;
    const copy = Buffer.from(bytes);
    this.sent += copy.length;
    this.whenSent(
      (done) => this.socket.write(copy, done),
      () => this.record?.send(this.host.now(), 1, copy),
    );
  }

  end(): void {
    if (this.open) this.finish("self");
  }

  reset(): void {
    if (!this.open) return;
    this.wasReset = true;
    this.record?.reset(this.host.now(), 1);
    this.socket.resetAndDestroy();
    this.closed("self");
  }

  private finish(by: "self" | "peer"): void {
    this.whenSent(
      (done) => this.socket.end(done),
      () => this.record?.finish(this.host.now(), 1),
    );
    this.closed(by);
  }

  /** Records a thing when the system takes it, so that a client that reads slowly gets its data late in the record. */
  private whenSent(send: (done: (error?: Error | null) => void) => void, note: () => void): void {
    let waiting = false;
    send((error) => {
      if (!waiting) return;
      this.queued--;
      if (!error && !this.wasReset) this.host.handle(note);
    });
    waiting = this.queued > 0 || this.backlog > 0;
    if (waiting) this.queued++;
    else if (!this.socket.errored) note();
  }

  private closed(by: "self" | "peer"): void {
    if (!this.open) return;
    this.open = false;
    this.onClose({ by, reset: this.wasReset });
  }
}
