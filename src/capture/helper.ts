import { statSync } from "node:fs";
import { Worker } from "node:worker_threads";
import type { Digests } from "../base/digest.js";
import { packaged } from "../base/package.js";
import type { Job } from "./ring.js";

/** For fewer bytes than this, a thread takes longer to start than it saves. */
export const WORTH_A_THREAD = 50_000_000;

/** A reading thread. If it cannot start, or dies, every job gives undefined. */
export class Helper {
  private static spare: Helper | undefined;
  private worker: Worker | undefined;
  private readonly waiting: ((digests: Digests | undefined) => void)[] = [];

  private constructor() {
    try {
      this.worker = new Worker(packaged("dist/bundle/reading-thread.cjs"), { execArgv: [] })
        .on("message", (digests: Digests | undefined) => this.waiting.shift()?.(digests))
        .on("error", () => {})
        .on("exit", () => this.end());
      this.worker.unref();
    } catch {
      // Node's permission model may forbid threads.
    }
  }

  /** Starts one while the command is still loading, if one of its inputs is sure to want it. */
  static expect(paths: readonly string[]): void {
    try {
      if (paths.some((path) => statSync(path).size > WORTH_A_THREAD)) Helper.spare ??= new Helper();
    } catch {
      // Its reader will say what is wrong with it.
    }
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
