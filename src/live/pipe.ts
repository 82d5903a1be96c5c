import type { Readable } from "node:stream";
import { UserError } from "../base/errors.js";
import { ByteQueue, type Port, type Source } from "./source.js";

const MOST_AHEAD = 8 << 20;
/** Ctrl-C reaches tcpdump too, which then has its last frames to write. */
const LAST_WORDS = 300;

/** The stream's bytes, taken no faster than they are read. */
export function queueOf(stream: Readable): ByteQueue {
  const queue: ByteQueue = new ByteQueue(() => void (queue.backlog < MOST_AHEAD && stream.resume()));
  stream.on("data", (chunk: Buffer) => {
    queue.push(chunk);
    if (queue.backlog >= MOST_AHEAD) stream.pause();
  });
  for (const event of ["end", "error", "close"]) stream.on(event, () => queue.end());
  return queue;
}

/** A capture or a log on standard input. */
export function pipe(port: Port): Source {
  const { stdin } = process;
  if (stdin.isTTY)
    throw new UserError('"-" reads standard input, but nothing is piped to it; try: tcpdump -U -w - | ...');
  const queue = queueOf(stdin);
  let stopped = false;
  port.read(queue, "standard input").catch((error: unknown) => (stopped && queue.taken() === 0) || port.fail(error));
  return {
    about: "standard input",
    stop() {
      stopped = true;
      setTimeout(() => stdin.destroy(), LAST_WORDS).unref();
    },
  };
}
