import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { errorCode, messageOf, UserError } from "../base/errors.js";
import type { Link, Service, ServicePlan } from "./world.js";

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use; choose others with --port",
  EACCES: "permission denied; choose a higher port with --port",
  EADDRNOTAVAIL: "this machine has no such address",
};

/** A listening port of this machine. */
export class LiveService implements Service {
  accept: ((link: Link) => void) | undefined;
  /** Settles once the port is as it was last told to be. */
  ready: Promise<void> = Promise.resolve();
  private server: Server | undefined;

  constructor(
    readonly plan: ServicePlan,
    readonly host: string,
    /** 0 until the system has chosen one. */
    public port: number,
    private readonly arrive: (socket: Socket, service: LiveService) => void,
    private readonly fail: (error: unknown) => void,
  ) {}

  listen(accept: (link: Link) => void): void {
    this.refuse();
    this.accept = accept;
  }

  refuse(): void {
    this.accept = undefined;
    if (!this.server) this.ready = this.bind().catch(this.fail);
  }

  stop(): void {
    this.accept = undefined;
    this.server?.close();
    this.server = undefined;
  }

  bind(): Promise<void> {
    const server = createServer({ allowHalfOpen: true }, (socket) => this.arrive(socket, this));
    this.server = server;
    return new Promise((resolve, reject) => {
      server.on("close", resolve);
      server.on("error", (error) => {
        const cause = CAUSES[errorCode(error) ?? ""] ?? messageOf(error);
        reject(new UserError(`cannot listen on ${this.host}:${this.port} for ${this.plan.name}: ${cause}`));
      });
      server.listen(this.port, this.host, () => {
        if (this.server === server) this.port = (server.address() as AddressInfo).port;
        else server.close();
        resolve();
      });
    });
  }
}
