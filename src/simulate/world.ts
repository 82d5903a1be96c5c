import type { Millis } from "../base/time.js";
import type { Endpoint } from "../net/address.js";
import type { Random } from "./random.js";

export interface Timer {
  cancel(): void;
}

/** One end of a TCP connection. */
export interface Link {
  /** False once either end has closed it. Writing to a closed link does nothing. */
  readonly open: boolean;
  /** Bytes that were written and that the peer has had no room for. */
  readonly backlog: number;
  /** Bytes come in any pieces. */
  onData: (bytes: Buffer) => void;
  /** Called once, whichever end closes. A FIN from the peer is answered without asking. */
  onClose: (how: { by: "self" | "peer"; reset: boolean }) => void;
  write(bytes: Uint8Array): void;
  /** FIN, after what was written. */
  end(): void;
  /** RST. */
  reset(): void;
}

/** A port of the exchange. It refuses until told to listen. Open links outlive any change of its state. */
export interface Service {
  listen(accept: (link: Link) => void): void;
  /** Turns each attempt away, and records it. */
  refuse(): void;
  /** Closes the port, so that a real client's attempts are neither answered nor recorded. */
  stop(): void;
}

export interface Wait {
  /** What the client is to do, for the operator: "log on with a wrong password". */
  prompt?: string;
  /** Default: --patience. */
  within?: Millis;
}

/** All that an exchange's side or a built-in client may touch, so that the same code runs live and on paper. */
export interface World {
  readonly random: Random;
  /** The script's clock. */
  now(): Millis;
  sleep(length: Millis): Promise<void>;
  until(time: Millis): Promise<void>;
  /** A wait that only paces the script, which --speed shortens even where the clock must stay real. */
  pause(length: Millis): Promise<void>;
  after(length: Millis, action: () => void): Timer;
  every(length: Millis, action: () => void): Timer;
  /** False if the time runs out first. With a prompt, a live clock keeps real time meanwhile. */
  waitFor(done: () => boolean, wait?: Wait): Promise<boolean>;
  /** Runs a task beside the others. If it throws, the rehearsal ends with that error. */
  spawn(task: () => Promise<void>): void;
  service(name: string): Service;
  /** For a built-in client. Undefined if it is turned away. */
  connect(service: string): Promise<Link | undefined>;
  send(source: Endpoint, destination: Endpoint, payload: Uint8Array): void;
  /** A line for the operator. */
  tell(text: string): void;
}

export interface ServicePlan {
  /** "primary". */
  name: string;
  /** Its address in the frames, live or not. A live one is bound to a port of this machine. */
  address: Endpoint;
}
