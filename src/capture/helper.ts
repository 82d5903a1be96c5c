import { statSync } from "node:fs";
import { resolve } from "node:path";
import { Worker } from "node:worker_threads";
import type { Digests } from "../base/digest.js";
import { packaged } from "../base/package.js";
import type { Job } from "./ring.js";

/** For fewer bytes than this, a thread takes longer to start than it saves. */
export const WORTH_A_THREAD = 50_000_000;
/** Above this, SHA-256 would hold the verdict up, by far on a processor without instructions for it. `pack` takes it. */
export const MOST_HASHED = 250_000_000;

function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    return 0;
  }
}

/** A reading thread. If it cannot start, or dies, every job gives undefined. */
export class Helper {
  private static spare: Helper | undefined;
  private worker: Worker | undefined;
  private readonly waiting: ((digests: Digests | undefined) => void)[] = [];

  private constructor(likely?: Job) {
    try {
      this.worker = new Worker(packaged("dist/bundle/reading-thread.cjs"), { execArgv: [], workerData: likely })
        .on("message", (digests: Digests | undefined) => this.waiting.shift()?.(digests))
        .on("error", () => {})
        .on("exit", () => this.end());
      this.worker.unref();
    } catch {
      // Node's permission model may forbid threads.
    }
  }

  /** Starts one while the command is still loading, if any of its arguments is a file that is sure to want it. */
  static expect(words: readonly string[]): Helper | undefined {
    const file = words
      .map((word) => ({ path: resolve(word), bytes: sizeOf(word) }))
      .find(({ bytes }) => bytes > WORTH_A_THREAD);
    return file && new Helper({ file, withSha256: file.bytes <= MOST_HASHED });
  }

  /** The next `start` gives this one. */
  static keep(helper: Helper): void {
    Helper.spare = helper;
  }

  static start(): Helper {
    const helper = Helper.spare ?? new Helper();
    Helper.spare = undefined;
    helper.worker?.ref();
    return helper;
  }

  /** Jobs are done in turn. */
  run(job: Job): Promise<Digests | undefined> {
    return new Promise((done) => {
      if (!this.worker) return done(undefined);
      this.worker.postMessage(job);
      this.waiting.push(done);
    });
  }

  end(): void {
    void this.worker?.terminate();
    this.worker = undefined;
    for (const done of this.waiting.splice(0)) done(undefined);
  }
}
