import { resolve } from "node:path";
import { Worker } from "node:worker_threads";
import { type Sized, sha256OfEach } from "../base/digest.js";
import { packaged } from "../base/package.js";
import { Warnings } from "../base/warnings.js";
import { findInputs } from "../capture/inputs.js";
import type { InputSummary } from "../capture/merge.js";
import type { RunInput } from "../judge/result.js";

/** Below this, a thread takes longer to start than the hashing does. */
const WORTH_A_THREAD = 50_000_000;

/** Reads the inputs with `read`, and adds the SHA-256 of each that is a file. Large ones are hashed on another core meanwhile. */
export async function readAndHash(paths: readonly string[], read: () => Promise<InputSummary[]>): Promise<RunInput[]> {
  const found = await findInputs(paths, new Warnings());
  const files: Sized[] = found.flatMap(({ path, size }) =>
    size === undefined ? [] : { path: resolve(path), bytes: size },
  );
  const large = files.reduce((sum, { bytes }) => sum + bytes, 0) > WORTH_A_THREAD;
  const worker = large ? new Worker(packaged("dist/run/hash-thread.js"), { workerData: files }) : undefined;
  const hashed = worker
    ? new Promise<(string | null)[]>((done) =>
        worker.once("message", done).once("error", () => done(sha256OfEach(files))),
      )
    : sha256OfEach(files);
  try {
    const inputs = await read();
    const digests = await hashed;
    return inputs.map((input) => ({
      ...input,
      sha256: digests[files.findIndex(({ path, bytes }) => path === input.path && bytes === input.bytes)] ?? null,
    }));
  } finally {
    await worker?.terminate();
  }
}
